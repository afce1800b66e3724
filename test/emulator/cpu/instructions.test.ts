import assert from 'node:assert/strict';
import { Bench } from '../harness/bench';

const run = (source) => new Bench(source).runTo();
const flagsOf = (bench) => ['CY', 'AC', 'OV'].map((flag) => bench.read(flag));
const signed = (byte) => (byte << 24) >> 24;

/** Runs one instruction on many values of A, B and PSW. */
function calculator(instruction) {
  const { machine, chip } = new Bench(`${instruction} | NOP`);
  return (a, b, psw) => {
    const { cells } = chip.memory;
    [cells[0x1e0], cells[0x1f0], cells[0x1d0], chip.cpu.pc] = [a, b, psw, 0];
    machine.step();
    return [0xe0, 0xf0, 0xd0].map((address) => chip.peek('sfr', address));
  };
}

describe('arithmetic', () => {
  for (const [mnemonic, sign, usesCarry] of [
    ['ADD', 1, 0],
    ['ADDC', 1, 1],
    ['SUBB', -1, 1],
  ]) {
    it(`${mnemonic} gives the sum, CY, AC, OV and P of the definition for all operands`, () => {
      const calculate = calculator(`${mnemonic} A,B`);
      for (let operands = 0; operands < 0x20000; operands++) {
        const [a, b, carry] = [operands & 0xff, (operands >> 8) & 0xff, operands >> 16];
        const combine = (view) => view(a) + sign * (view(b) + carry * usesCarry);
        const outside = (value, low, high) => Number(value < low || value > high);
        const sum = combine((byte) => byte);
        const psw =
          (outside(sum, 0, 255) << 7) |
          (outside(
            combine((byte) => byte & 15),
            0,
            15,
          ) <<
            6) |
          (outside(combine(signed), -128, 127) << 2) |
          ((sum & 0xff).toString(2).replaceAll('0', '').length & 1);
        const actual = calculate(a, b, carry << 7);
        if (actual[0] !== (sum & 0xff) || actual[2] !== psw) assert.fail(`${a}, ${b}, carry ${carry}: ${actual}`);
      }
    });
  }

  it('DA A makes the sum of any two BCD numbers decimal', () => {
    const [add, adjust] = [calculator('ADD A,B'), calculator('DA A')];
    const bcd = (number) => parseInt(String(number % 100), 16);
    for (let pair = 0; pair < 10_000; pair++) {
      const [left, right] = [pair % 100, Math.floor(pair / 100)];
      const [a, , psw] = adjust(...add(bcd(left), bcd(right), 0));
      assert.deepEqual([a, psw >> 7], [bcd(left + right), Number(left + right > 99)]);
    }
  });

  it('MUL and DIV take four cycles, clear CY, and set OV for a wide product or a zero divisor', () => {
    const product = run('SETB C | MOV A,#80 | MOV B,#160 | MUL AB');
    assert.deepEqual([product.read('B') * 256 + product.read('ACC'), ...flagsOf(product)], [12800, 0, 0, 1]);
    assert.equal(product.machineCycles, 1 + 1 + 2 + 4);
    const quotient = run('SETB OV | MOV A,#251 | MOV B,#18 | DIV AB');
    assert.deepEqual([quotient.read('ACC'), quotient.read('B'), ...flagsOf(quotient)], [13, 17, 0, 0, 0]);
    assert.equal(run('MOV B,#0 | DIV AB').read('OV'), 1);
  });
});

describe('moving data', () => {
  it('MOV direct,@Ri and MOV direct,direct copy from right to left', () => {
    const { ram } = run('MOV 40h,#7 | MOV 41h,#9 | MOV R1,#40h | MOV 42h,@R1 | MOV 43h,41h');
    assert.deepEqual([...ram.subarray(0x40, 0x44)], [7, 9, 7, 9]);
  });

  it('reaches RAM above 7Fh through a pointer, and SFRs by address', () => {
    const bench = run('MOV R0,#0F0h | MOV @R0,#1 | MOV 0F0h,#2');
    assert.deepEqual([bench.ram[0xf0], bench.read('B')], [1, 2]);
  });

  it('shows the parity of A in PSW, whatever was written there', () => {
    const { ram } = run('MOV A,#7 | MOV PSW,#0 | MOV 30h,PSW | INC A | INC A | MOV PSW,#1 | PUSH PSW | POP 31h');
    assert.deepEqual([ram[0x30], ram[0x31]], [1, 0]);
  });

  it('changes bank with every kind of write to PSW, in a loop that runs at full speed', () => {
    const { ram } = run(`
      MOV SP,#40h | MOV 30h,#50 | CLR A | MOV 0,A | MOV 8,A | MOV 10h,A | MOV 18h,A
      loop: PUSH PSW | SETB RS0 | INC R0 | XRL PSW,#18h | INC R0 | INC R0 | JBC RS1,cleared | INC R0
      cleared: INC R0 | MOV PSW,#18h | DEC R0 | POP PSW | INC R0 | DJNZ 30h,loop`);
    assert.deepEqual([ram[0], ram[8], ram[0x10], ram[0x18]], [100, 50, 100, 256 - 50]);
  });

  it('has two data pointers, which INC AUXR1 exchanges', () => {
    const bench = run('MOV DPTR,#12FFh | INC AUXR1 | MOV DPTR,#5678h | INC AUXR1 | INC DPTR | INC AUXR1');
    assert.deepEqual(bench.chip.cpuRegisters.dataPointers, [0x1300, 0x5678]);
    assert.equal(bench.read('DPH'), 0x56);
  });
});

describe('a port with a pin held low from outside', () => {
  const after = (source) => {
    const bench = new Bench(`MOV P0M1,#0 | ${source}`).drive('P0.1', 'low').runTo();
    return { bench, latch: bench.chip.registers.sfr('P0').value };
  };

  for (const source of [
    'ANL P0,#0FFh',
    'ORL P0,#0',
    'XRL P0,#0',
    'DEC P0 | INC P0',
    'DJNZ P0,$+3 | INC P0',
    'CLR P0.2 | SETB P0.2',
    'CPL P0.1 | CPL P0.1',
    'SETB C | MOV P0.2,C',
    'JBC P0.2,$+3 | SETB P0.2',
  ]) {
    it(`gives its latch to ${source}`, () => assert.equal(after(source).latch, 0xff));
  }

  for (const source of ['MOV A,P0', 'MOV A,#0FFh | ANL A,P0', 'MOV A,#0FFh | XCH A,P0', 'PUSH P0 | POP ACC']) {
    it(`gives its pins to ${source}`, () => assert.equal(after(source).bench.read('ACC'), 0xfd));
  }
});

describe('JBC', () => {
  for (const [bit, space, address] of [
    ['20h.0', 'ram', 0x20],
    ['TF1', 'sfr', 0x88],
  ]) {
    it(`writes ${bit} only when that is set`, () => {
      const bench = new Bench(`CLR ${bit} | idle: JBC ${bit},$+3 | SETB ${bit} | busy: JBC ${bit},$+3`).runTo('idle');
      const { cpu } = bench.chip;
      const writers = [];
      cpu.watchpoints.watch(space, [address]);
      cpu.watchpoints.accessed.on(({ kind }) => kind === 'write' && writers.push(cpu.previousPc));
      bench.runTo();
      assert.deepEqual(writers, [bench.labels.busy - 2, bench.labels.busy]);
    });
  }
});
