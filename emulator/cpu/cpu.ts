import type { Instruction } from '../../chip/instructions';
import { ERASED_BYTE, RAM_BYTES } from '../../chip/memory';
import { CCLKS_PER_PCLK } from '../../chip/rates';
import type { InterruptSource } from '../../chip/types';
import type { Clock } from '../core/clock';
import type { RegisterFile } from '../core/register-file';
import type { Scheduler } from '../core/scheduler';
import { Signal, type Unsubscribe } from '../core/signal';
import type { StateStore } from '../core/state-store';
import { codeAddressOf, reportComputedAccesses } from './accesses';
import { frameAt, framesUpTo, FrameWord, interruptFrameWord, type CallFrame } from './call-frames';
import { Cell, parityOf, Psw } from './cells';
import { Decoder } from './decoder';
import { interpret, type Core } from './interpreter';
import type { Memory } from './memory';
import { Opcode, Operation, type Details, type Trap } from './operation';
import { Watchpoints } from './watchpoints';

/** In machine cycles. It takes the host well under a millisecond. */
const LONGEST_BURST = 1 << 17;

export interface CpuContext {
  readonly store: StateStore;
  readonly clock: Clock;
  readonly scheduler: Scheduler;
  readonly memory: Memory;
  readonly registers: RegisterFile;
}

/** A RET or RETI that is about to go somewhere other than where its call or interrupt came from. */
export interface DivertedReturn {
  readonly frame: CallFrame;
  readonly target: number;
}

/**
 * Runs instructions: most in bursts of the interpreter, and one at a time, "with care", those that touch a
 * peripheral or that someone is watching. Both ways give the same result. An instruction reads its source as it
 * begins, and changes a peripheral's register as it ends.
 */
export class Cpu {
  readonly watchpoints: Watchpoints;
  /** After each instruction. While this has listeners, the CPU runs about ten times slower. */
  readonly executed = new Signal<Instruction>();
  readonly returnedFromInterrupt = new Signal();
  readonly returnDiverted = new Signal<DivertedReturn>();
  private readonly decoder: Decoder;
  private readonly core: Core;
  private readonly cells: Uint8Array;
  private readonly state;
  private traps: readonly Trap[] = [];

  constructor(private readonly context: CpuContext) {
    const { store, memory, registers } = context;
    const frames = new Int32Array(RAM_BYTES);
    this.state = store.add('cpu', { pc: 0, previousPc: 0, instructions: 0, resets: 0, frames });
    this.cells = memory.cells;
    this.watchpoints = new Watchpoints(store, memory);
    this.decoder = new Decoder(memory, registers);
    this.core = {
      cells: this.cells,
      guards: this.watchpoints.guards,
      frames,
      state: this.state,
      outsideFlash: new Operation(0),
      interpreted: 0,
    };
    this.watchpoints.tightened.on(() => this.decoder.requireCare());
    memory.codeChanged.on(() => this.decoder.forgetCode());
  }

  /** The next instruction's address. */
  get pc(): number {
    return this.state.pc;
  }

  set pc(address: number) {
    this.state.pc = address & 0xffff;
  }

  /** The address of the instruction in progress or, between instructions, of the last one. */
  get previousPc(): number {
    return this.state.previousPc;
  }

  get instructions(): number {
    return this.state.instructions;
  }

  /** The instructions that the host has really worked through, in replays too. It is no part of the state. */
  get interpreted(): number {
    return this.core.interpreted;
  }

  get stackPointer(): number {
    return this.cells[Cell.Sp];
  }

  get registerBank(): number {
    return (this.cells[Cell.Psw] & Psw.RegisterBank) >> 3;
  }

  /** The calls and interrupts that have not returned, innermost first. */
  callStack(): CallFrame[] {
    return framesUpTo(this.core.frames, this.stackPointer);
  }

  addTrap(trap: Trap): Unsubscribe {
    this.decoder.setTraps((this.traps = [...this.traps, trap]));
    return () => this.decoder.setTraps((this.traps = this.traps.filter((other) => other !== trap)));
  }

  refreshTraps(): void {
    this.decoder.setTraps(this.traps);
  }

  reset(startAddress: number): void {
    this.state.pc = startAddress;
    this.state.resets++;
    this.core.frames.fill(FrameWord.None);
  }

  /** Tells the traps on the next instruction that it is about to run. */
  announce(): void {
    const bank = this.registerBank;
    const operation = this.decoder.operationAt(bank, this.state.pc);
    if (operation.opcode !== Opcode.Leave) return;
    const { traps, instruction } = this.decoder.detailsOf(operation, bank);
    for (const trap of traps) trap.onArrival(instruction);
  }

  /** Runs at least one instruction, and begins none at or after `deadline`, a cycle count. */
  run(deadline: number): void {
    const { clock, scheduler, registers } = this.context;
    const bank = this.registerBank;
    const operation = this.decoder.operationAt(bank, this.state.pc);
    if (operation.opcode !== Opcode.Leave && !this.executed.hasListeners && !registers.reportsEveryWrite) {
      const budget = Math.min(Math.ceil((deadline - clock.cycle) / CCLKS_PER_PCLK), LONGEST_BURST);
      const used = interpret(this.core, this.decoder.bank(bank), operation, Math.max(budget, 1) | 0, false);
      if (used > 0) return scheduler.approach(clock.cycle + used * CCLKS_PER_PCLK);
    }
    this.runWithCare(operation, bank);
  }

  /** The hardware's call to an interrupt vector. The interrupt controller lets its time pass. */
  enterInterrupt({ number, vector }: InterruptSource): void {
    const call = new Operation(this.state.pc);
    call.opcode = Opcode.Call;
    call.cycles = 1;
    call.argument = interruptFrameWord(this.state.pc, number);
    reportComputedAccesses(Opcode.Call, call, this.cells, this.watchpoints);
    interpret(this.core, this.decoder.bank(0), call, 1, true);
    // It is no instruction of the firmware's.
    this.state.instructions--;
    this.state.pc = vector;
  }

  /** Forgets the frames that the firmware or the debugger dropped by lowering SP. */
  dropFramesAboveStack(): void {
    this.core.frames.fill(FrameWord.None, this.stackPointer + 1);
  }

  private runWithCare(operation: Operation, bank: number): void {
    const { cells, state } = this;
    const { clock, scheduler, registers } = this.context;
    const details = this.decoder.detailsOf(operation, bank);
    const end = clock.cycle + operation.cycles * CCLKS_PER_PCLK;
    const latched = operation.destination === Cell.DestinationLatch;
    state.previousPc = operation.address;
    this.reportAccesses(operation, details);
    this.loadSource(operation, details);

    if (latched) {
      const { resets } = state;
      scheduler.approach(end);
      if (state.resets !== resets) return;
      if (details.destinationRead === 'latch')
        cells[Cell.DestinationLatch] = registers.readLatch(details.destinationSfr);
      else if (details.destinationRead === 'pins')
        cells[Cell.DestinationLatch] = registers.read(details.destinationSfr);
    }
    const writes =
      details.opcode !== Opcode.JumpIfSetAndClear || (cells[operation.destination] & operation.destinationMask) !== 0;

    operation.opcode = details.opcode;
    interpret(this.core, this.decoder.bank(bank), operation, 1, true);
    if (this.needsCare(details)) operation.opcode = Opcode.Leave;

    if (operation.destination === Cell.Sp) this.dropFramesAboveStack();
    if (details.endsInterrupt) this.returnedFromInterrupt.emit();
    if (details.destinationSfr !== 0 && writes) {
      const value = cells[operation.destination];
      if (latched) registers.write(details.destinationSfr, value, operation.destinationMask);
      else registers.noteCpuRegisterWrite(details.destinationSfr, value, operation.destinationMask);
    }
    this.executed.emit(details.instruction);
    if (!latched) scheduler.approach(end);
  }

  private reportAccesses(operation: Operation, { opcode, accesses, indirectAccesses }: Details): void {
    const { cells, watchpoints } = this;
    for (const { cell, mask, kind } of accesses) watchpoints.report(cell, mask, kind);
    for (const { cell, mask, kind } of indirectAccesses) watchpoints.report(cells[cell], mask, kind);
    reportComputedAccesses(opcode, operation, cells, watchpoints);
    if (opcode === Opcode.Return) this.reportDivertedReturn();
  }

  private reportDivertedReturn(): void {
    const top = this.stackPointer;
    const target = (this.cells[top] << 8) | this.cells[(top - 1) & 0xff];
    if (target === (this.core.frames[top] & FrameWord.ReturnAddress)) return;
    const frame = frameAt(this.core.frames, top);
    if (frame) this.returnDiverted.emit({ frame, target });
  }

  private loadSource(operation: Operation, details: Details): void {
    const { cells } = this;
    const { memory, registers } = this.context;
    // P is not kept up to date, as only an instruction that addresses PSW can see it.
    if (details.addressesPsw) cells[Cell.Psw] = (cells[Cell.Psw] & ~Psw.Parity) | parityOf(cells[Cell.Acc]);
    if (details.sourceSfr !== 0) cells[Cell.SourceLatch] = registers.read(details.sourceSfr);
    if (details.opcode === Opcode.ReadCode) {
      const address = codeAddressOf(operation, cells);
      cells[Cell.SourceLatch] = memory.isClosedToMovc(address) ? ERASED_BYTE : memory.codeAt(address);
    }
  }

  private needsCare({ alwaysCareful, traps, accesses }: Details): boolean {
    return (
      alwaysCareful || traps.length > 0 || accesses.some(({ cell, mask }) => this.watchpoints.concerns(cell, mask))
    );
  }
}
