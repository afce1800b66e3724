import assert from 'node:assert/strict';
import { formatDuration, formatFrequency } from '../../support/format';
import { parseByte, parseDuration, parseFrequency, parseVoltage } from '../../support/quantity';

describe('quantities', () => {
  it('reads a time however it is spaced and whichever micro sign it has', () => {
    assert.deepEqual(
      ['10 ms', '10ms', '10us', '10\u00b5s', '10\u03bcs', '1.5S', '0'].map(parseDuration),
      [1e7, 1e7, 1e4, 1e4, 1e4, 1.5e9, 0],
    );
  });

  it('reads frequencies and voltages', () => {
    assert.equal(parseFrequency('12MHz'), 12e6);
    assert.equal(parseFrequency('32.768 khz'), 32768);
    assert.equal(parseVoltage('1.65V'), 1.65);
  });

  it('reads a byte in C and assembler spelling', () => {
    assert.deepEqual(['0x63', '63h', '99', '0b01100011'].map(parseByte), [99, 99, 99, 99]);
    assert.throws(() => parseByte('0x163'), /not a byte/);
  });

  it('names the nearest unit to a mistyped one', () => {
    assert.throws(() => parseDuration('10mss'), /Did you mean "ms"/);
    assert.throws(() => parseDuration('10'), /needs a unit/);
    assert.throws(() => parseDuration('101d'), /100 days/);
  });

  it('prints with the unit that suits the rounded value', () => {
    assert.deepEqual(
      [12_300_000, 999_990, 40].map((time) => formatDuration(time)),
      ['12.3 ms', '1 ms', '40 ns'],
    );
    assert.equal(formatFrequency(7_372_800), '7.3728 MHz');
  });
});
