import assert from 'node:assert/strict';
import { decodeInstruction, formOf } from '../../chip/instructions';

// Bytes/machine cycles of the 80C51; a row for each high nibble.
const OPCODE_MAP = `
  1/1 2/2 3/2 1/1 1/1 2/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1
  3/2 2/2 3/2 1/1 1/1 2/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1
  3/2 2/2 1/2 1/1 2/1 2/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1
  3/2 2/2 1/2 1/1 2/1 2/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1
  2/2 2/2 2/1 3/2 2/1 2/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1
  2/2 2/2 2/1 3/2 2/1 2/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1
  2/2 2/2 2/1 3/2 2/1 2/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1
  2/2 2/2 2/2 1/2 2/1 3/2 2/1 2/1 2/1 2/1 2/1 2/1 2/1 2/1 2/1 2/1
  2/2 2/2 2/2 1/2 1/4 3/2 2/2 2/2 2/2 2/2 2/2 2/2 2/2 2/2 2/2 2/2
  3/2 2/2 2/2 1/2 2/1 2/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1
  2/2 2/2 2/1 1/2 1/4 ?   2/2 2/2 2/2 2/2 2/2 2/2 2/2 2/2 2/2 2/2
  2/2 2/2 2/1 1/1 3/2 3/2 3/2 3/2 3/2 3/2 3/2 3/2 3/2 3/2 3/2 3/2
  2/2 2/2 2/1 1/1 1/1 2/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1
  2/2 2/2 2/1 1/1 1/1 3/2 1/1 1/1 2/2 2/2 2/2 2/2 2/2 2/2 2/2 2/2
  1/2 2/2 1/2 1/2 1/1 2/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1
  1/2 2/2 1/2 1/2 1/1 2/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1 1/1`;

const decode = (address, ...bytes) => decodeInstruction((at) => bytes[at - address], address);

describe('instruction table', () => {
  it('gives every opcode the length and cycles of the 80C51 opcode map', () => {
    const actual = Array.from({ length: 256 }, (_, opcode) => formOf(opcode)).map((form) =>
      form ? `${form.bytes}/${form.cycles}` : '?',
    );
    assert.deepEqual(actual, OPCODE_MAP.trim().split(/\s+/));
  });

  it('reads MOV direct,direct source first', () => {
    assert.deepEqual(
      decode(0, 0x85, 0x30, 0x40).operands.map((operand) => operand.value),
      [0x40, 0x30],
    );
  });

  it('resolves jump targets from the following instruction', () => {
    assert.equal(decode(0x100, 0x80, 0xfe).operands[0].value, 0x100);
    assert.equal(decode(0x7fe, 0x21, 0x23).operands[0].value, 0x923);
  });
});
