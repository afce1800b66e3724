import assert from 'node:assert/strict';
import { findBits, findRegister } from '../../chip/lookup';
import { bitsMarkdown, interruptMarkdown, registerMarkdown } from '../../chip/markdown';
import { partNamed } from '../../chip/parts';

describe('the hover text', () => {
  const part = partNamed('915');

  it("warns of WDTOF wherever the RTC's interrupt is set up", () => {
    const texts = [
      ...['RTCCON', 'WDCON', 'IEN0'].map((name) => registerMarkdown(findRegister(part, name))),
      ...['RTCF', 'ERTC', 'WDTOF', 'EWDRT'].map((name) => bitsMarkdown(part, findBits(part, name))),
      interruptMarkdown(
        part,
        part.interrupts.find(({ number }) => number === 10),
      ),
    ];
    for (const text of texts) assert.match(text, /⚠ .*WDTOF 2\.6 s after reset.*Clear WDTOF too/);
    assert.doesNotMatch(bitsMarkdown(part, findBits(part, 'ET0')), /⚠/);
  });
});
