import assert from 'node:assert/strict';
import { Bench } from '../harness/bench';

describe('data pointers and software reset', () => {
  it('INC AUXR1 switches between two data pointers, any number of times', () => {
    const bench = new Bench(`
      MOV DPTR,#1234h | INC AUXR1 | MOV DPTR,#5678h
      MOV R2,#15
      again: INC AUXR1 | DJNZ R2,again
      MOV 30h,DPH | MOV 31h,DPL | INC AUXR1 | INC DPTR`).runTo();
    assert.deepEqual([bench.ram[0x30], bench.ram[0x31]], [0x12, 0x34]);
    assert.deepEqual(bench.chip.cpuRegisters.dataPointers, [0x1234, 0x5679]);
    assert.deepEqual(bench.resets, []);
  });

  it('SRST resets the chip, sets R_SF and keeps RAM', () => {
    const bench = new Bench(`
      MOV A,RSTSRC | JB ACC.1,done
      MOV 30h,#5Ah | MOV B,#1 | ORL AUXR1,#08h | MOV 30h,#0`).runTo();
    assert.deepEqual(
      bench.resets.map(({ cause }) => cause),
      ['software'],
    );
    assert.deepEqual([bench.ram[0x30], bench.read('B'), bench.read('R_SF')], [0x5a, 0, 1]);
  });
});
