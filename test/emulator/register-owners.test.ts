import assert from 'node:assert/strict';
import { PART_NAMES } from '../../chip/parts';
import { Bench } from './harness/bench';

describe('the register table', () => {
  for (const device of PART_NAMES) {
    it(`has no register of the ${device} that is plain storage, with no block in charge of it`, () => {
      const names = new Bench('', { device }).chip.registers.unowned.map(({ name }) => name);
      assert.deepEqual(names, []);
    });
  }
});
