import { CCLK } from './bench';

/** Nanoseconds that so many clocks take. */
export const clocksTime = (clocks, hertz = CCLK) => (clocks * 1e9) / hertz;

/** A list that fills with the time at which a flag rises, from now on. */
export function risesOf(bench, flag) {
  const bits = bench.chip.registers.bits(flag);
  const times = [];
  bits.sfr.changed.on((changed) => {
    if ((changed & bits.mask) !== 0 && bits.isSet) times.push(bench.time);
  });
  return times;
}

/** How many events of a block the emulator handles in a span of time: a measure of cost that needs no stopwatch. */
export function eventsOf(bench, block, time) {
  let events = 0;
  const stop = bench.machine.scheduler.fired.on((owner) => (events += owner === block ? 1 : 0));
  bench.runFor(time);
  stop();
  return events;
}

/** A debugger's write to an SFR, now. */
export function poke(bench, register, value, mask = 0xff) {
  const { address } = bench.chip.registers.sfr(register).info;
  return bench.input({ kind: 'poke', space: 'sfr', address, value, mask });
}
