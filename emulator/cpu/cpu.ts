import type { Instruction } from '../../chip/instructions';
import { ERASED_BYTE, FLASH_BYTES, RAM_BYTES } from '../../chip/memory';
import { CCLKS_PER_PCLK } from '../../chip/rates';
import type { InterruptSource } from '../../chip/types';
import type { Clock } from '../core/clock';
import type { RegisterFile } from '../core/register-file';
import type { Scheduler } from '../core/scheduler';
import { Signal, type Unsubscribe } from '../core/signal';
import type { StateStore } from '../core/state-store';
import { codeAddressOf, reportCall, reportComputedAccesses } from './accesses';
import { frameAt, framesUpTo, FrameWord, interruptFrameWord, type CallFrame } from './call-frames';
import { Cell, Psw } from './cells';
import { Decoder } from './decoder';
import { createInterpreter, type Core } from './interpreter';
import type { Memory } from './memory';
import { Care, Opcode, Operation, type Details, type Trap } from './operation';
import { RememberedReads } from './remembered-reads';
import { Watchpoints } from './watchpoints';

const CODE_SPACE_BYTES = 0x10000;
export const RETI_CYCLES = 2 * CCLKS_PER_PCLK;

export interface CpuContext {
  readonly store: StateStore;
  readonly clock: Clock;
  readonly scheduler: Scheduler;
  readonly memory: Memory;
  readonly registers: RegisterFile;
}

/** A RET or RETI that is about to go somewhere other than where its call or interrupt came from. */
export interface DivertedReturn {
  /** Absent if no call left these two bytes on the stack. */
  readonly frame: CallFrame | undefined;
  readonly target: number;
}

/**
 * Runs instructions: most in bursts of the interpreter, and one at a time, "with care", those that touch a
 * peripheral or that someone is watching. Both ways give the same result. An instruction reads its source as it
 * begins, and changes a peripheral's register as it ends.
 */
export class Cpu {
  readonly watchpoints: Watchpoints;
  /** After each instruction. While this has listeners, the CPU runs about ten times slower. */
  readonly executed = new Signal<Instruction>();
  /** Before each instruction, once its accesses have been reported. It slows the CPU as `executed` does. */
  readonly executing = new Signal<Instruction>();
  /** An instruction wrote SP by its address; gives the value before. */
  readonly stackPointerWritten = new Signal<number>();
  readonly returnedFromInterrupt = new Signal();
  readonly returnDiverted = new Signal<DivertedReturn>();
  readonly rememberedReads = new RememberedReads();
  private readonly decoder: Decoder;
  private readonly core: Core;
  private readonly interpret;
  private readonly cells: Uint8Array;
  private readonly state;
  private traps: readonly Trap[] = [];

  constructor(private readonly context: CpuContext) {
    const { store, scheduler, memory, registers } = context;
    const frames = new Int32Array(RAM_BYTES);
    this.state = store.add('cpu', { pc: 0, previousPc: 0, instructions: 0, resets: 0, frames });
    this.cells = memory.cells;
    this.watchpoints = new Watchpoints(store, memory);
    this.decoder = new Decoder(memory, registers);
    this.core = {
      cells: this.cells,
      guards: this.watchpoints.guards,
      frames,
      state: this.state,
      banks: this.decoder.banks,
      outsideFlash: new Operation(0),
      interpreted: 0,
      returnedFromInterrupt: false,
    };
    this.interpret = createInterpreter(this.core);
    scheduler.fired.on(this.rememberedReads.forget);
    this.watchpoints.tightened.on(() => this.decoder.requireCare());
    memory.codeChanged.on(() => this.decoder.forgetCode());
  }

  /** The next instruction's address. */
  get pc(): number {
    return this.state.pc;
  }

  set pc(address: number) {
    this.state.pc = address & 0xffff;
  }

  /** The address of the instruction in progress or, between instructions, of the last one. */
  get previousPc(): number {
    return this.state.previousPc;
  }

  get instructions(): number {
    return this.state.instructions;
  }

  get stackPointer(): number {
    return this.cells[Cell.Sp];
  }

  get registerBank(): number {
    return (this.cells[Cell.Psw] & Psw.RegisterBank) >> 3;
  }

  /** The calls and interrupts that have not returned, innermost first. */
  callStack(): CallFrame[] {
    return framesUpTo(this.core.frames, this.stackPointer);
  }

  /** The innermost call instruction that `accepts`, of those made since the last interrupt. */
  findCall(accepts: (address: number) => boolean): number | undefined {
    const { frames } = this.core;
    for (let top = this.stackPointer; top >= 0; top--) {
      const kind = frames[top] >> FrameWord.KindShift;
      if (kind >= FrameWord.Interrupt) break;
      const origin = (frames[top] & FrameWord.ReturnAddress) - kind;
      if (kind !== 0 && accepts(origin)) return origin;
    }
    return undefined;
  }

  addTrap(trap: Trap): Unsubscribe {
    this.decoder.setTraps((this.traps = [...this.traps, trap]));
    return () => this.decoder.setTraps((this.traps = this.traps.filter((other) => other !== trap)));
  }

  refreshTraps(): void {
    this.decoder.setTraps(this.traps);
  }

  reset(startAddress: number): void {
    this.state.pc = startAddress;
    this.state.resets++;
    this.core.frames.fill(FrameWord.None);
  }

  /** The next instruction has to run with care, or is new, and so may have traps on it. */
  get nearTrap(): boolean {
    return this.decoder.operationAt(this.registerBank, this.state.pc).opcode === Opcode.Leave;
  }

  /** Tells the traps on the next instruction that it is about to run. */
  announce(): void {
    const bank = this.registerBank;
    const { traps, instruction } = this.decoder.detailsOf(this.decoder.operationAt(bank, this.state.pc), bank);
    for (let index = 0; index < traps.length; index++) traps[index].onArrival(instruction);
  }

  /**
   * Runs at least one instruction, and begins none once `budget` machine cycles are used.
   * Returns about how many the host had to work through.
   */
  run(budget: number): number {
    const { core, state } = this;
    const { clock, scheduler, registers } = this.context;
    const bank = this.registerBank;
    const operation = this.decoder.operationAt(bank, state.pc);
    const fast = operation.opcode !== Opcode.Leave;
    const observed = this.executed.hasListeners || this.executing.hasListeners || registers.reportsEveryWrite;
    if ((fast || state.previousPc >= FLASH_BYTES) && !observed) {
      const used = fast ? this.interpret(operation, budget, false) : this.slide(budget);
      const end = clock.cycle + used * CCLKS_PER_PCLK;
      if (core.returnedFromInterrupt) {
        scheduler.approach(end - RETI_CYCLES);
        this.endInterrupt();
      }
      if (used > 0) {
        scheduler.approach(end);
        return fast ? core.interpreted : 1;
      }
    }
    this.runWithCare(operation, this.decoder.detailsOf(operation, bank));
    return 1;
  }

  /** The hardware's call to an interrupt vector. The interrupt controller lets its time pass. */
  enterInterrupt({ number, vector }: InterruptSource): void {
    const { cells, state } = this;
    const { frames } = this.core;
    const low = (this.stackPointer + 1) & 0xff;
    const high = (low + 1) & 0xff;
    reportCall(this.stackPointer, this.watchpoints);
    cells[Cell.Sp] = high;
    cells[low] = state.pc;
    cells[high] = state.pc >> 8;
    frames[low] = FrameWord.None;
    frames[high] = interruptFrameWord(state.pc, number);
    state.previousPc = state.pc;
    state.pc = vector;
    this.rememberedReads.forget();
  }

  /** Forgets the frames that the firmware or the debugger dropped by lowering SP. */
  dropFramesAboveStack(): void {
    this.core.frames.fill(FrameWord.None, this.stackPointer + 1);
  }

  /** Beyond the flash every byte is FFh, `MOV R7,A`, so those after the first can run as one. */
  private slide(budget: number): number {
    const { state, cells } = this;
    const r7 = (cells[Cell.Psw] & Psw.RegisterBank) + 7;
    if (state.pc !== state.previousPc + 1 || this.watchpoints.concerns(r7, 0xff)) return 0;
    const count = Math.min(budget, CODE_SPACE_BYTES - state.pc);
    cells[r7] = cells[Cell.Acc];
    state.instructions += count;
    state.previousPc += count;
    this.pc += count;
    return count;
  }

  private endInterrupt(): void {
    this.core.returnedFromInterrupt = false;
    this.returnedFromInterrupt.emit();
  }

  private runWithCare(operation: Operation, details: Details): void {
    const { cells, state, core, rememberedReads } = this;
    const { clock, scheduler, registers } = this.context;
    const { opcode, destinationSfr } = details;
    const { destination, destinationMask } = operation;
    const { disturbances } = rememberedReads;
    const end = clock.cycle + operation.cycles * CCLKS_PER_PCLK;
    const writes = opcode !== Opcode.JumpIfSetAndClear || this.isSet(operation, details);
    const latched = destination === Cell.DestinationLatch && writes;
    state.previousPc = operation.address;
    this.reportAccesses(operation, details, writes);
    this.loadSource(operation, details);
    this.executing.emit(details.instruction);
    const { stackPointer } = this;

    if (latched) {
      const { resets } = state;
      scheduler.approach(end);
      if (state.resets !== resets) return;
      if (details.destinationRead === 'latch') cells[Cell.DestinationLatch] = registers.readLatch(destinationSfr);
      else if (details.destinationRead === 'pins') cells[Cell.DestinationLatch] = registers.read(destinationSfr);
    }

    operation.opcode = opcode;
    this.interpret(operation, 1, true);
    const value = cells[destination];
    // The latches are among the cells that are saved, so they must not tell how an instruction was run.
    cells[Cell.SourceLatch] = cells[Cell.DestinationLatch] = 0;
    if (details.watched) details.watched = this.isWatched(details);
    const undisturbed = !latched && disturbances === rememberedReads.disturbances;
    if (details.watched || details.traps.length > 0 || details.care === Care.Always) operation.opcode = Opcode.Leave;
    else if (details.care === Care.UntilRead && undisturbed) rememberedReads.add(operation);
    else if (details.care === Care.UntilRead) operation.opcode = Opcode.Leave;

    if (destination === Cell.Sp) {
      this.dropFramesAboveStack();
      this.stackPointerWritten.emit(stackPointer);
    }
    if (core.returnedFromInterrupt) this.endInterrupt();
    if (latched) {
      rememberedReads.forget();
      registers.write(destinationSfr, value, destinationMask);
    } else if (destinationSfr !== 0 && writes) {
      registers.noteWrite(destinationSfr);
    }
    this.executed.emit(details.instruction);
    if (!latched) scheduler.approach(end);
  }

  /** A JBC tests its bit as it begins, and writes only if that is set. */
  private isSet({ destination, destinationMask }: Operation, { destinationSfr }: Details): boolean {
    const { registers } = this.context;
    const isLatch = destination === Cell.DestinationLatch;
    const byte = isLatch
      ? registers.readLatch(destinationSfr)
      : destinationSfr !== 0
        ? registers.peek(destinationSfr)
        : this.cells[destination];
    return (byte & destinationMask) !== 0;
  }

  private reportAccesses(operation: Operation, details: Details, writes: boolean): void {
    const { cells, watchpoints } = this;
    const { opcode, accesses, indirectAccesses } = details;
    if (details.watched) {
      for (const { cell, mask, kind } of accesses) if (writes || kind !== 'write') watchpoints.report(cell, mask, kind);
    }
    if (indirectAccesses.length > 0) {
      for (const { cell, mask, kind } of indirectAccesses) watchpoints.report(cells[cell], mask, kind);
    }
    const plain: Opcode = opcode & Opcode.WithoutFlags;
    reportComputedAccesses(plain, operation, cells, watchpoints);
    if (plain === Opcode.Return || plain === Opcode.ReturnFromInterrupt) this.reportDivertedReturn();
  }

  private reportDivertedReturn(): void {
    const top = this.stackPointer;
    const target = (this.cells[top] << 8) | this.cells[(top - 1) & 0xff];
    const word = this.core.frames[top];
    if (word !== FrameWord.None && target === (word & FrameWord.ReturnAddress)) return;
    this.returnDiverted.emit({ frame: frameAt(this.core.frames, top), target });
  }

  private loadSource(operation: Operation, details: Details): void {
    const { cells } = this;
    const { memory, registers } = this.context;
    if (details.sourceSfr !== 0) operation.source = Cell.Constant + registers.read(details.sourceSfr);
    if (details.opcode === Opcode.ReadCode) {
      const address = codeAddressOf(operation, cells);
      cells[Cell.SourceLatch] = memory.isClosedToMovc(address) ? ERASED_BYTE : memory.codeAt(address);
    }
  }

  private isWatched({ accesses }: Details): boolean {
    return accesses.some(({ cell, mask }) => this.watchpoints.concerns(cell, mask));
  }
}
