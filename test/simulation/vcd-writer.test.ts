import assert from 'node:assert/strict';
import { VcdWriter } from '../../simulation/vcd-writer';

function writerOf(levels, start?) {
  const pieces = [];
  const wires = Object.entries(levels).map(([name, level]) => ({ name, level }));
  const writer = new VcdWriter((text) => pieces.push(text), wires, start);
  const [header, body] = [0, 1].map((half) => () => pieces.join('').split('$enddefinitions $end\n')[half]);
  return { writer, pieces, header, body: () => body().trim().replaceAll('\n', ' ') };
}

describe('the VCD writer', () => {
  it('declares its wires, dumps their first levels, and ends at the last time', () => {
    const { writer, header, body } = writerOf({ 'P1.0': 'floating', 'données-1': 'low' }, 5);
    writer.change(10, 'P1.0', 'high');
    writer.change(10, 'données-1', 'floating');
    writer.change(15, 'VDD', 'low');
    writer.change(20, 'P1.0', 'low');
    writer.end(8.64e15);
    assert.match(header(), /\$timescale 1 ns \$end\n.*\n\$var wire 1 a P1_0 \$end\n\$var wire 1 b données-1 \$end\n/);
    assert.equal(body(), '#5 $dumpvars za 0b $end #10 1a zb #20 0a #8640000000000000');
  });

  it('keeps only the last change at one time, even across a flush', () => {
    const { writer, body } = writerOf({ x: 'floating' });
    writer.change(0, 'x', 'low');
    writer.change(7, 'x', 'high');
    writer.flush(7);
    writer.change(7, 'x', 'low');
    writer.change(9, 'x', 'high');
    writer.end(9);
    assert.equal(body(), '#0 $dumpvars 0a $end #9 1a');
  });

  it('gives each of many wires its own code', () => {
    const { writer, header } = writerOf(Object.fromEntries(Array.from({ length: 3000 }, (_, n) => [`n${n}`, 'low'])));
    writer.end(0);
    assert.equal(new Set(header().match(/(?<=wire 1 )\w+/g)).size, 3000);
  });

  it('hands over whole lines as it goes', () => {
    const { writer, pieces } = writerOf({ x: 'low' });
    for (let time = 1; time < 100_000; time++) writer.change(time, 'x', time % 2 ? 'high' : 'low');
    assert.ok(pieces.length > 10);
    for (const piece of pieces) assert.ok(piece.endsWith('\n') && piece.length < 10_000);
  });
});
