import { bit, bits, type RegisterSpec } from './spec';

/** Also told with the RTC's registers and the interrupt's enable bit, which is where its victims look. */
export const SHARED_VECTOR_TRAP =
  'The watchdog runs even with WDTE clear: unfed, it sets WDTOF 2.6 s after reset, which requests the same interrupt as the RTC. A handler that clears only RTCF then runs for ever, and the chip no longer sleeps. Clear WDTOF too, or stop the watchdog.';

const feed = (step: 1 | 2, key: number, meaning: string): RegisterSpec => ({
  name: `WFEED${step}`,
  title: `Watchdog feed ${step}`,
  address: 0xc1 + step,
  access: 'write-only',
  resetGrade: 'assumed',
  grade: 'family',
  description: 'Writing A5h to WFEED1 and then 5Ah to WFEED2 restarts the watchdog from WDL and applies WDCON.',
  commands: { [key]: meaning },
  traps: ['With WDTE set, any other SFR write between the two resets the chip: clear EA around the feed.'],
});

export const WATCHDOG: readonly RegisterSpec[] = [
  {
    name: 'WDCON',
    title: 'Watchdog control',
    address: 0xa7,
    reset: 0xe5,
    survivesResetMask: 0x02,
    grade: 'family',
    description:
      'Timeout = 2^(5 + PRE) × (WDL + 1) + 1 watchdog clocks. It resets the chip if WDTE is set in UCFG1, and otherwise serves as a timer.',
    traps: [
      'With WDTE set, a write to WDCON must be followed at once by a feed, or the chip resets.',
      SHARED_VECTOR_TRAP,
      'Its 400 kHz oscillator can be some 30 % off: feed well ahead of time.',
    ],
    fields: [
      bits(7, 5, 'PRE', 'Divides the watchdog clock before it reaches the counter.', {
        bitNames: ['PRE0', 'PRE1', 'PRE2'],
        values: [32, 64, 128, 256, 512, 1024, 2048, 4096].map((divisor) => `divide by ${divisor}`),
      }),
      bit(2, 'WDRUN', 'Runs the watchdog. It cannot be cleared if WDTE and WDSE are both set.', {
        values: ['watchdog stopped', 'watchdog running'],
      }),
      bit(1, 'WDTOF', 'Set when the counter runs out; still set after the reset that this causes.', {
        aliases: ['WDOVF'],
        values: ['no timeout', 'timed out'],
        access: 'write-0-to-clear',
        traps: [SHARED_VECTOR_TRAP],
      }),
      bit(0, 'WDCLK', "Chooses the clock. Only the watchdog's own oscillator runs in Power-down.", {
        values: ['PCLK', '400 kHz oscillator'],
      }),
    ],
  },
  {
    name: 'WDL',
    title: 'Watchdog load',
    address: 0xc1,
    reset: 0xff,
    grade: 'family',
    description: 'What a feed loads into the counter. Timeout = 2^(5 + PRE) × (WDL + 1) + 1 watchdog clocks.',
    traps: ['A new value takes effect at the next feed.'],
  },
  feed(1, 0xa5, 'first half of a feed'),
  feed(2, 0x5a, 'second half of a feed'),
];
