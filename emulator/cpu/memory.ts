import { DEFAULT_UCFG1, SECURITY_BITS } from '../../chip/configuration';
import { ERASED_BYTE, FLASH_BYTES, FLASH_SECTOR_BYTES, RAM_BYTES, type FlashImage } from '../../chip/memory';
import { Signal } from '../core/signal';
import type { StateStore } from '../core/state-store';
import { Cell, createCells } from './cells';

/** The flash bytes that lie outside code space. */
interface FlashConfiguration {
  ucfg1: number;
  bootVector: number;
  bootStatus: number;
  /** SEC0 to SEC7. */
  readonly security: Uint8Array;
}

/** RAM, the stored bytes of the SFRs, and flash. */
export class Memory {
  readonly cells = createCells();
  readonly ram = this.cells.subarray(0, RAM_BYTES);
  /** Change it through `programByte`. */
  readonly code = this.cells.subarray(Cell.Flash, Cell.Flash + FLASH_BYTES);
  /** For each RAM byte, the bits that nothing has written since power-on. */
  readonly unwritten = new Uint8Array(RAM_BYTES).fill(0xff);
  readonly configuration: FlashConfiguration;
  readonly codeChanged = new Signal();
  /** The security bytes changed, or RAM was lost. */
  readonly protectionChanged = new Signal();
  private readonly programmed: Uint8Array;

  constructor(store: StateStore, image: FlashImage) {
    this.code.set(image.code);
    this.programmed = image.programmed.slice();
    store.add('memory', { cells: this.cells, unwritten: this.unwritten, programmed: this.programmed });
    this.announceRestoredCode(store);
    // Programmers do not take the boot vector and status from a firmware file.
    this.configuration = store.add('flash configuration', {
      ucfg1: image.ucfg1 ?? DEFAULT_UCFG1,
      bootVector: 0,
      bootStatus: 0,
      security: image.security.slice(),
    });
  }

  readonly codeAt = (address: number): number => (address < FLASH_BYTES ? this.code[address] : ERASED_BYTE);

  isProgrammed(address: number): boolean {
    return this.programmed[address] === 1;
  }

  isClosedToMovc(address: number): boolean {
    const sector = Math.floor(address / FLASH_SECTOR_BYTES);
    return address < FLASH_BYTES && (this.configuration.security[sector] & SECURITY_BITS.MOVCDIS) !== 0;
  }

  programByte(address: number, value: number): void {
    this.code[address] = value;
    this.programmed[address] = 1;
    this.codeChanged.emit();
  }

  programSecurity(sector: number, value: number): void {
    this.configuration.security[sector] = value;
    this.protectionChanged.emit();
  }

  /** What a loss of power does. Real RAM then holds noise; zeros keep runs repeatable. */
  loseRam(): void {
    this.ram.fill(0);
    this.unwritten.fill(0xff);
    this.protectionChanged.emit();
  }

  /** Most restores leave the flash as it was, and the CPU may then keep what it has decoded. */
  private announceRestoredCode(store: StateStore): void {
    const current = [this.code, this.programmed];
    let before = current;
    store.restoring.on(() => (before = current.map((bytes) => bytes.slice())));
    store.restored.on(() => {
      if (current.some((bytes, index) => bytes.some((byte, at) => byte !== before[index][at]))) this.codeChanged.emit();
    });
  }
}
