import assert from 'node:assert/strict';
import { findBits, findRegister } from '../../chip/lookup';
import { partNamed } from '../../chip/parts';
import { describeLiveValue } from '../../extension/debug/live-value';

const part = partNamed('917');

describe("a register's live value", () => {
  it('spells out the set bits and lists the clear ones', () => {
    const text = describeLiveValue(findRegister(part, 'TCON')!, 0x30);
    assert.match(text, /TCON = 0x30.*00110000[^]*TF0 = 1[^]*TR0 = 1[^]*Clear: TF1, TR1, IE1/);
  });

  it('shows only the field that was pointed at', () => {
    const { register, field } = findBits(part, 'TR0')!;
    assert.match(describeLiveValue(register, 0x20, field), /^\*\*Now:\*\* `TR0 = 0`.*\(TCON = 0x20\)$/);
  });

  it('gives a plain number in both bases', () => {
    assert.equal(describeLiveValue(findRegister(part, 'TH0')!, 0x70), '**Now: TH0 = 0x70** (112)');
  });
});
