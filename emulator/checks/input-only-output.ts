import type { PinFunction } from '../../chip/types';
import { listOf } from '../../support/format';
import type { ChipPin } from '../peripherals/ports/chip-pin';
import type { Port } from '../peripherals/ports/port';
import type { CheckWiring } from './check';

/** Start-up code may change a latch a few times before it sets the mode, though never twice with one instruction. */
const SUSPICIOUS_CHANGES = 4;
/** A wave may be started this long before its pin's mode is set. */
const WAVE_GRACE_NANOSECONDS = 1_000_000;

/** For each output, the register that sends data through it, or the bit that switches its wave on. */
const OUTPUTS: Partial<Record<PinFunction, { what: string; data?: string; wave?: string }>> = {
  TXD: { what: "the UART's TxD", data: 'SBUF' },
  RXD: { what: "the UART's mode 0 data", data: 'SBUF' },
  MOSI: { what: "the SPI's MOSI", data: 'SPDAT' },
  MISO: { what: "the SPI's MISO", data: 'SPDAT' },
  SPICLK: { what: "the SPI's clock", data: 'SPDAT' },
  T0: { what: "Timer 0's output", wave: 'ENT0' },
  T1: { what: "Timer 1's output", wave: 'ENT1' },
  CLKOUT: { what: 'CLKOUT', wave: 'ENCLK' },
  CMP2: { what: "comparator 2's output", wave: 'OE2' },
};

function whyAndCure(pins: readonly ChipPin[]): string {
  const [{ info }] = pins;
  if (info.output === 'none') return `but ${info.name} is always an input on this chip. Choose another pin.`;
  const several = pins.length > 1;
  const bits = `${several ? 'bits' : 'bit'} ${listOf(
    pins.map((pin) => String(pin.info.bit)),
    'and',
  )}`;
  const pushPull = info.output === 'any-mode' ? `; for push-pull, also set ${bits} of P${info.port}M2` : '';
  return (
    `but the ${several ? 'pins are' : 'pin is'} still input-only, as all are after reset. ` +
    `Clear ${bits} of P${info.port}M1${pushPull}.`
  );
}

/** Calls `forget` with the pins whose mode may have changed. */
function onModeChange({ resets }: CheckWiring, { m1, m2 }: Port, forget: (mask: number) => void): void {
  m1.changed.on(forget);
  m2.changed.on(forget);
  resets.resetting.on(() => forget(0xff));
}

function checkLatch(chip: CheckWiring, port: Port): void {
  const { store, cpu, findings } = chip;
  const { pins, latch, m1, m2 } = port;
  const state = store.add(`input-only ${latch.info.name}`, {
    /** By bit: how often the latch has changed in this mode, and by which instruction first and last. */
    changes: new Uint8Array(8),
    firstPcs: new Uint16Array(8),
    lastPcs: new Uint16Array(8),
    /** The instructions that have changed a real output. What they do to the port's inputs is beside the point. */
    working: {} as Record<number, boolean | undefined>,
  });
  const report = findings.reporter('input-only-output', (place, mask: number) => {
    const guilty = pins.filter((pin) => (pin.mask & mask) !== 0);
    const names = guilty.map(({ info }) => info.name);
    return `${place} toggles ${listOf(names, 'and')}, ${whyAndCure(guilty)}`;
  });

  const isToggling = (bit: number, pc: number): boolean => {
    const { changes, firstPcs, lastPcs } = state;
    const again = changes[bit] > 0 && (firstPcs[bit] === pc || lastPcs[bit] === pc);
    if (changes[bit] === 0) firstPcs[bit] = pc;
    lastPcs[bit] = pc;
    changes[bit] = again ? SUSPICIOUS_CHANGES : Math.min(changes[bit] + 1, SUSPICIOUS_CHANGES);
    return changes[bit] === SUSPICIOUS_CHANGES;
  };

  latch.changed.on((changed) => {
    const pc = cpu.previousPc;
    if (latch.forced || state.working[pc]) return;
    // P1.2 and P1.3 leave reset as open drain, which is no choice of the firmware's.
    const configured = m1.value !== m1.info.reset || m2.value !== m2.info.reset;
    let guilty = 0;
    for (const { mask, mode } of pins) {
      if ((changed & mask) !== 0 && mode !== 'input-only' && configured) return void (state.working[pc] = true);
    }
    for (const { mask, mode, info } of pins) {
      const aimedAt = info.output === 'none' ? changed === mask : (changed & mask) !== 0;
      if (aimedAt && mode === 'input-only' && isToggling(info.bit, pc)) guilty |= mask;
    }
    if (guilty !== 0) report(guilty);
  });
  onModeChange(chip, port, (mask) => {
    for (const pin of pins) if ((mask & pin.mask) !== 0) state.changes[pin.info.bit] = 0;
  });
}

function checkPeripheralOutput(chip: CheckWiring, port: Port, pin: ChipPin, pinFunction: PinFunction): void {
  const { store, clock, registers, power, findings, authors } = chip;
  const { what, data, wave } = OUTPUTS[pinFunction] ?? {};
  const source = data ? registers.sfr(data) : wave && registers.bits(wave);
  if (!source) return;
  const author = authors.of(source);
  const state = store.add(`input-only ${pinFunction}`, { blockedSince: Infinity });
  const report = findings.reporter(
    'input-only-output',
    (place) => `${place} puts ${what} on ${pin.info.name}, ${whyAndCure([pin])}`,
  );
  pin.pulseBlocked.on((blocked) => {
    if (blocked !== pinFunction || power.mode === 'reset') return;
    state.blockedSince = Math.min(state.blockedSince, clock.time);
    if (data || clock.time - state.blockedSince >= WAVE_GRACE_NANOSECONDS) report(undefined, author());
  });
  onModeChange(chip, port, (mask) => {
    if ((mask & pin.mask) !== 0) state.blockedSince = Infinity;
  });
}

export function checkInputOnlyOutputs(chip: CheckWiring): void {
  for (const port of chip.ports.ports) {
    checkLatch(chip, port);
    for (const pin of port.pins) {
      for (const pinFunction of pin.info.functions) checkPeripheralOutput(chip, port, pin, pinFunction);
    }
  }
}
