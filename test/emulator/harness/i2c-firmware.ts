import { hexDigits } from '../../../support/format';

export const PULL_UPS = { resistors: { type: 'pull-up', pins: ['P1.2', 'P1.3'] } };

export const [EN, STA, STO, AA, CRSEL] = [0x40, 0x20, 0x10, 0x04, 0x01];

const STATUSES = 0x30;
const BYTES = 0x60;

/** Sets the rate, and points R0 and R1 at the records of I2STAT and I2DAT. */
export const setUp = (high = 19, low = 19) =>
  `MOV R0,#${STATUSES} | MOV R1,#${BYTES} | MOV I2SCLH,#${high} | MOV I2SCLL,#${low}\n`;

export const RECORD = 'JNB SI,$ | MOV @R0,I2STAT | MOV @R1,I2DAT | INC R0 | INC R1\n';

/** Loads I2DAT if there is a byte, clears SI with these bits of I2CON, and records the next status. */
export const step = (bits, byte) =>
  `${byte === undefined ? '' : `MOV I2DAT,#${byte} | `}MOV I2CON,#${EN | bits} | ${RECORD}`;

export const START = step(STA);
export const STOP = `MOV I2CON,#${EN | STO} | JB STO,$\n`;
export const send = (...bytes) => bytes.map((byte) => step(0, byte)).join('');
const receive = (count) => step(AA).repeat(count - 1) + step(0);

export const write = (address, ...bytes) => START + send(address << 1, ...bytes) + STOP;
export const readFrom = (address, pointer, count) =>
  START + send(address << 1, pointer) + START + send((address << 1) | 1) + receive(count) + STOP;

const recorded = (bench, first) => [...bench.ram.subarray(first, first + bench.ram[0] - STATUSES)];

/** Such as `08 18 28`. */
export const statusesOf = (bench) =>
  recorded(bench, STATUSES)
    .map((status) => hexDigits(status))
    .join(' ');

/** What I2DAT held at each status that reports a byte received. */
export const receivedBy = (bench) => {
  const statuses = recorded(bench, STATUSES);
  return recorded(bench, BYTES).filter((_, index) => [0x50, 0x58, 0x80, 0x88, 0x90, 0x98].includes(statuses[index]));
};
