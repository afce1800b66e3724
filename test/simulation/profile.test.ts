import assert from 'node:assert/strict';
import path from 'node:path';
import { profilePage } from '../../extension/profile/profile-page';
import { assertNear, CCLK, PCLK } from '../emulator/harness/bench';
import { COUNTER, example, passes } from '../scenario/harness';

const profileOf = async (firmware, ...steps) => (await passes(firmware, steps, { profile: true })).profile;

/** Calls, own cycles, cycles with callees, and the longest call. */
function figuresOf({ functions }, name) {
  const { calls, selfCycles, totalCycles, longestCallCycles } = functions.find((other) => other.name === name);
  return [calls, selfCycles, totalCycles, longestCallCycles];
}

const cycles = ({ seconds }) => Math.round(seconds * PCLK);

// The expected cycles are sums from the instruction set: 2 for a call, a return, a jump, PUSH and POP, and 4 for MUL.
describe('the profile', () => {
  const CALLS = `
    MOV SP,#2Fh | LCALL outer | LCALL outer | ORL PCON,#2
    ORG 100h | outer: NOP | LCALL inner | RET
    ORG 200h | inner: CLR A | PUSH ACC | MUL AB | POP ACC | RET`;

  it('gives each cycle to a function and its callers, by address if there are no symbols', async () => {
    const profile = await profileOf(CALLS, 'wait: 1ms');
    assert.deepEqual(figuresOf(profile, '0x0200'), [2, 22, 22, 11]);
    assert.deepEqual(figuresOf(profile, '0x0100'), [2, 10, 32, 16]);
    assert.deepEqual(figuresOf(profile, '(from reset)'), [1, 8, 40, 40]);
    assert.equal(profile.cycles, 40);
  });

  it('finds the peak of the stack, from wherever the firmware put it', async () => {
    const { at, ...stack } = (await profileOf(CALLS, 'wait: 1ms')).stack;
    assert.deepEqual(stack, {
      peakBytes: 5,
      top: 0x34,
      freeBytes: 0xff - 0x34,
      calls: ['(from reset)', '0x0100', '0x0200'],
    });
    assertNear(at, 8 / PCLK, 1e-9);
  });

  it('counts a recursion once', async () => {
    const source =
      'MOV R0,#3 | LCALL down | ORL PCON,#2 | ORG 100h | down: DJNZ R0,more | RET | more: LCALL down | RET';
    assert.deepEqual(figuresOf(await profileOf(source, 'wait: 1ms'), '0x0100'), [3, 16, 16, 16]);
  });

  it('names the routines of a build, with their lines', async () => {
    const profile = await profileOf(
      path.resolve('test/firmware/fixtures/assembly/assembly.ihx'),
      'expect: "D:0x30 == 3", within: 1ms',
    );
    assert.deepEqual(figuresOf(profile, 'delay'), [3, 39, 39, 13]);
    assert.equal(profile.functions.find(({ name }) => name === 'delay').line, 3);
  });

  it("counts a tail call in its caller's total", async () => {
    const board = 'sensor: { type: LM75 }, rom: { type: 24C02 }, bus: { type: pull-up, pins: [P1.2, P1.3] }';
    const { profile } = await passes(example('i2c-thermometer'), ['wait: 100ms'], { board, profile: true });
    const [calls, own, total] = figuresOf(profile, 'i2c_send');
    // Three bytes for each of two reads, and four for the write. Each takes nine clocks of 38 machine cycles.
    assert.equal(calls, 10);
    assertNear(total - own, 10 * 9 * 38, 10 * 40);
  });

  const TIMER = (main) => `
    LJMP main | ORG 0Bh | NOP | NOP | NOP | RETI
    ORG 100h | work: MOV R0,#200 | DJNZ R0,$ | RET
    main: MOV TMOD,#2 | MOV TH0,#156 | MOV TL0,#156 | MOV IEN0,#82h | SETB TR0 | ${main}`;

  it('keeps interrupts out of the function that they interrupt, and times them', async () => {
    const profile = await profileOf(TIMER('LCALL work | CLR TR0 | ORL PCON,#2'), 'wait: 1ms');
    assert.deepEqual(figuresOf(profile, '0x0100'), [1, 403, 403, 403]);
    assert.deepEqual(figuresOf(profile, '(Timer 0 vector)'), [4, 28, 28, 7]);
    const [{ count, vector, worstLatency, worstDuration }] = profile.interrupts;
    // A cycle of polling, up to one to finish the DJNZ, and two for the call.
    assert.deepEqual([count, vector, cycles(worstLatency), cycles(worstDuration)], [4, 0x0b, 4, 5]);
  });

  it('counts the time for which interrupts were off as latency', async () => {
    const profile = await profileOf(TIMER('CLR EA | JNB TF0,$ | CLR TR0 | LCALL work | SETB EA'), 'wait: 1ms');
    const [{ worstLatency }] = profile.interrupts;
    assertNear(cycles(worstLatency), 3 + 1 + 405 + 1 + 2 + 2, 2);
    assertNear(worstLatency.at * PCLK, 11 + 100, 1);
  });

  it("counts the oscillator's start as latency, and shares the time among the power modes", async () => {
    const source = 'LJMP main | ORG 3 | RETI | main: SETB IT0 | MOV IEN0,#81h | ORL PCON,#2 | ORL PCON,#1';
    const profile = await profileOf(source, 'wait: 3ms', 'set: { P1.3: low }', 'wait: 7ms');
    const start = 224 / CCLK + 80e-6;
    assertNear(profile.interrupts[0].worstLatency.seconds, start + 3.5 / PCLK, 1 / PCLK);
    const { normal, idle, 'power-down': down } = profile.powerModes;
    assertNear(normal, profile.cycles / PCLK, 1e-8);
    assertNear(down, 0.003 + start, 10 / PCLK);
    assertNear(normal + idle + down, 0.01, 1e-12);
  });

  it('survives resets and a stack that wraps', async () => {
    const resets = await profileOf('LCALL 100h | ORG 100h | ORL AUXR1,#8', 'wait: 1ms');
    assert.equal(resets.stack.peakBytes, 2);
    const wraps = await profileOf('again: LCALL again', 'expectFinding: stack-overflow', 'wait: 1ms');
    assert.deepEqual([wraps.stack.top, wraps.stack.freeBytes], [0xff, 0]);
  });

  it("keeps a build's names as text in the editor's page", async () => {
    const profile = await profileOf(COUNTER, 'wait: 1ms');
    const functions = [{ ...profile.functions[0], name: '<b>', path: '"><b>' }];
    const page = profilePage('<b>', { profile: { ...profile, functions }, progress: 1 }, true);
    assert.ok(page.includes('>&lt;b&gt;</a>') && !page.includes('<b>'));
  });
});
