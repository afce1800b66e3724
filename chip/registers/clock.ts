import { bit, bits, type RegisterSpec } from './spec';

export const CLOCK: readonly RegisterSpec[] = [
  {
    name: 'DIVM',
    title: 'CPU clock divider',
    address: 0x95,
    grade: 'manual',
    description: 'Slows the CPU clock: CCLK = oscillator / (2 × DIVM), or undivided for 0. May be written at any time.',
    traps: ['Timers, baud rates, I2C, SPI and the ADC all slow down with the CPU.'],
  },
  {
    name: 'TRIM',
    title: 'RC oscillator trim',
    address: 0x96,
    reset: 0x20,
    resetGrade: 'assumed',
    survivesResetMask: 0xff,
    grade: 'manual',
    description: 'Tunes the 7.3728 MHz RC oscillator. Power-on loads a calibration that differs from chip to chip.',
    traps: ['Change the upper bits with |= or &=: writing the whole byte loses the calibration until power-on.'],
    fields: [
      bit(7, 'RCCLK', 'Runs the CPU from the RC oscillator, whichever source UCFG1 names.', {
        values: ['clock chosen by UCFG1', 'RC oscillator'],
      }),
      bit(6, 'ENCLK', 'Sends CCLK / 2 out on the CLKOUT pin.', {
        values: ['no clock output', 'CCLK/2 on CLKOUT'],
        pin: 'CLKOUT',
        needs: 'CLKOUT',
      }),
      bits(5, 0, 'TRIMVAL', 'The tuning. A larger number makes the oscillator slower.', {
        bitNames: ['TRIM_0', 'TRIM_1', 'TRIM_2', 'TRIM_3', 'TRIM_4', 'TRIM_5'],
      }),
    ],
  },
];
