import { bit, bits, type RegisterSpec } from './spec';

function result(channel: number, address: number): RegisterSpec {
  const dac = channel === 3 ? ' While ENDAC1 = 1 it holds the value for the DAC instead.' : '';
  return {
    name: `AD1DAT${channel}`,
    title: `ADC result ${channel}`,
    address,
    grade: 'manual',
    description: `The result for AD1${channel} (P0.${channel + 1}), from 00h at 0 V to FFh at VDD. With SCC1 = 1, result ${channel + 1} of each four, whatever the channel.${dac}`,
  };
}

export const ADC: readonly RegisterSpec[] = [
  {
    name: 'ADCON1',
    title: 'ADC control',
    address: 0x97,
    grade: 'manual',
    description: 'Turns the converter on, chooses what starts it, and holds its completion flag.',
    traps: [
      'Taking the interrupt does not clear ADCI1: the handler must.',
      'Clearing ADCI1 with &= while ADCS1 = 1 writes the start command again.',
    ],
    fields: [
      bit(7, 'ENBI1', 'Lets BNDI1 request the ADC interrupt.', {
        values: ['no boundary interrupt', 'boundary interrupt'],
      }),
      bit(6, 'ENADCI1', 'Lets ADCI1 request the ADC interrupt.', {
        values: ['no completion interrupt', 'completion interrupt'],
      }),
      bit(5, 'TMM1', 'While ADCS1 = 0, starts a conversion at each overflow of Timer 0.', {
        values: ['no timer start', 'Timer 0 starts'],
      }),
      bit(4, 'EDGE1', 'While ADCS1 = 2, chooses the edge on P1.4 that starts a conversion.', {
        values: ['falling edge', 'rising edge'],
        pin: 'P1.4',
      }),
      bit(3, 'ADCI1', 'Set when a conversion, or the set that the mode calls for, is done. The program clears it.', {
        values: ['not done', 'conversion done'],
      }),
      bit(2, 'ENADC1', 'Powers the converter. The DAC needs it too.', { values: ['ADC off', 'ADC on'] }),
      bits(1, 0, 'ADCS1', 'Chooses what starts a conversion.', {
        bitNames: ['ADCS10', 'ADCS11'],
        values: ['stop, or Timer 0 if TMM1', 'start now', 'start on a P1.4 edge', 'undefined'],
      }),
    ],
  },
  {
    name: 'ADINS',
    title: 'ADC input select',
    address: 0xa3,
    grade: 'manual',
    description: 'Chooses the channels to convert. A scan takes them from the lowest up.',
    traps: [
      'Make the chosen pins input-only. Their digital inputs are cut off while the converter is on.',
      'A chosen pin no longer tolerates 5 V while the converter is on.',
    ],
    fields: [3, 2, 1, 0].map((channel) =>
      bit(4 + channel, `ADI1${channel}`, `Selects AD1${channel} (P0.${channel + 1}) for conversion.`, {
        aliases: [`AIN1${channel}`],
        values: ['not selected', 'selected'],
        pin: `AD1${channel}`,
      }),
    ),
  },
  {
    name: 'ADMODA',
    title: 'ADC mode A',
    address: 0xc0,
    grade: 'manual',
    description:
      'The conversion mode and the boundary flag. With no mode bit set, each start converts the next channel.',
    traps: ['Set at most one of BURST1, SCC1 and SCAN1.'],
    fields: [
      bit(7, 'BNDI1', 'Set when a result lies outside AD1BL to AD1BH. The program clears it.', {
        aliases: ['BNBI1'],
        values: ['inside the limits', 'outside the limits'],
      }),
      bit(6, 'BURST1', 'Scans the selected channels over and over, each into its own result register.', {
        values: { 1: 'continuous scan' },
      }),
      bit(
        5,
        'SCC1',
        'Converts one channel, or two in turn, over and over, filling the four result registers in order.',
        {
          values: { 1: 'continuous, one or two channels' },
        },
      ),
      bit(4, 'SCAN1', 'Converts each selected channel once, into its own result register.', {
        values: { 1: 'single scan' },
      }),
    ],
  },
  {
    name: 'ADMODB',
    title: 'ADC mode B',
    address: 0xa1,
    grade: 'manual',
    description: 'The ADC clock, DAC mode and the reach of the boundary check. A conversion takes 13 ADC clocks.',
    traps: ['Keep the ADC clock between 0.5 and 3.3 MHz: at 7.3728 MHz, divide by 3 or more.'],
    fields: [
      bits(7, 5, 'ADCLK', 'Divides CCLK by this number plus 1 to make the ADC clock.', {
        bitNames: ['CLK0', 'CLK1', 'CLK2'],
        values: ['CCLK', 'CCLK/2', 'CCLK/3', 'CCLK/4', 'CCLK/5', 'CCLK/6', 'CCLK/7', 'CCLK/8'],
      }),
      bit(3, 'ENDAC1', 'Makes the block a DAC, which puts AD1DAT3 on its pin through a high impedance.', {
        values: ['ADC', 'DAC'],
        pin: 'DAC1',
      }),
      bit(1, 'BSA1', 'Chooses the channels whose results are checked against the limits.', {
        values: ['limits on AD10 only', 'limits on all channels'],
      }),
    ],
  },
  {
    name: 'AD1BH',
    title: 'ADC upper limit',
    address: 0xc4,
    reset: 0xff,
    grade: 'manual',
    description: 'A result above this sets BNDI1.',
  },
  {
    name: 'AD1BL',
    title: 'ADC lower limit',
    address: 0xbc,
    grade: 'manual',
    description: 'A result below this sets BNDI1.',
  },
  ...[0xd5, 0xd6, 0xd7, 0xf5].map((address, channel) => result(channel, address)),
];
