import { ACKNOWLEDGE_CLOCK, DATA_CLOCKS, type I2cBus } from './i2c-bus';

/** What a master has just finished. After `start`, `restart`, `write` and `read` it holds SCL low until its next job. */
export type MasterEvent = Job | 'lost' | 'bus-error';

export interface MasterDevice {
  /** Has `timeIsUp` called after the low or the high time of SCL. A later call replaces an earlier one. */
  wait(phase: 'low' | 'high'): void;
  /** Whether to acknowledge the byte being read. */
  acknowledges(): boolean;
  done(event: MasterEvent): void;
}

type Job = 'start' | 'restart' | 'write' | 'read' | 'stop';

type Step =
  | 'idle'
  /** The bus must stay free for one low time before a START. */
  | 'bus-free'
  /** SDA has fallen for a START, and SCL follows. */
  | 'start-hold'
  | 'paused'
  | 'low'
  /** SCL is released, but another device may be stretching it. */
  | 'rising'
  | 'high'
  /** SDA is released for a STOP. */
  | 'stopping'
  /** It has lost the bus, and completes its last low time. */
  | 'leaving';

/** The bit-level work of a master: START, STOP, clock synchronisation and arbitration. */
export class I2cMaster {
  private readonly state;
  private readonly scl;
  private readonly sda;

  constructor(
    private readonly bus: I2cBus,
    private readonly device: MasterDevice,
  ) {
    const { scl, sda, owner } = bus.connection;
    this.state = bus.addState('master', {
      step: 'idle' as Step,
      job: 'stop' as Job,
      wantsBus: false,
      byte: 0,
      /** The bit on the bus is this master's own, and is 1. */
      sendingOne: false,
      lost: false,
    });
    this.scl = scl.addDriver(owner);
    this.sda = sda.addDriver(owner);
    bus.clockRose.on(() => this.onClockRise());
    bus.clockFell.on(() => this.onClockFall());
    bus.condition.on(({ kind }) => this.onCondition(kind));
  }

  /** What it is doing while it has the bus. */
  get job(): Job | undefined {
    const { step, job, lost } = this.state;
    return step === 'idle' || step === 'bus-free' || lost ? undefined : job;
  }

  get paused(): boolean {
    return this.state.step === 'paused';
  }

  /** Another device keeps SCL low. */
  get stretched(): boolean {
    return this.state.step === 'rising';
  }

  /** It has lost arbitration in the byte that is still on the bus. */
  get lost(): boolean {
    return this.state.lost;
  }

  /** Asks for a START as soon as the bus is free, or takes that back. */
  wantBus(wanted: boolean): void {
    this.state.wantsBus = wanted;
    if (!wanted && this.state.step === 'bus-free') this.state.step = 'idle';
    this.claimFreeBus();
  }

  /** While it is paused. */
  begin(job: Exclude<Job, 'start'>, byte = 0xff): void {
    Object.assign(this.state, { job, byte });
    this.beginBit(0);
  }

  /** Lets go of both lines. */
  release(): void {
    Object.assign(this.state, { step: 'idle', lost: false });
    this.sda.release();
    this.scl.release();
  }

  timeIsUp(): void {
    const { state } = this;
    if (state.step === 'bus-free') {
      state.job = 'start';
      this.holdStart();
    } else if (state.step === 'low') {
      state.step = 'rising';
      this.scl.release();
    } else if (state.step === 'leaving') {
      this.release();
      this.claimFreeBus();
    } else if (state.step === 'high' && state.job === 'restart') {
      this.holdStart();
    } else if (state.step === 'high' && state.job === 'stop') {
      state.step = 'stopping';
      this.sda.release();
    } else if (state.step === 'high' || state.step === 'start-hold') {
      this.scl.pullLow(true);
    }
  }

  private enter(step: Step, phase: 'low' | 'high'): void {
    this.state.step = step;
    this.device.wait(phase);
  }

  private claimFreeBus(): void {
    const { state, bus } = this;
    if (state.wantsBus && state.step === 'idle' && !bus.busy && bus.scl && bus.sda) this.enter('bus-free', 'low');
  }

  private holdStart(): void {
    this.state.wantsBus = false;
    this.enter('start-hold', 'high');
    this.sda.pullLow(true);
  }

  private beginBit(index: number): void {
    const { state } = this;
    const { job, byte, lost } = state;
    const own = !lost && (job === 'read' ? index === DATA_CLOCKS : index < DATA_CLOCKS);
    const one = job === 'read' ? own && !this.device.acknowledges() : job !== 'stop' && ((byte << index) & 0x80) !== 0;
    state.sendingOne = own && one;
    this.enter('low', 'low');
    this.sda.pullLow(own && !one);
  }

  private giveUp(event: MasterEvent): void {
    this.release();
    this.device.done(event);
    this.claimFreeBus();
  }

  private onClockRise(): void {
    const { state, bus } = this;
    if (state.step !== 'rising') return this.claimFreeBus();
    const outvoted = state.sendingOne && !bus.sda;
    if (outvoted && state.job === 'restart') return this.giveUp('lost');
    state.lost ||= outvoted;
    this.enter('high', 'high');
  }

  /** Whoever pulls SCL low ends the high time for all masters. */
  private onClockFall(): void {
    const { state, bus } = this;
    const { step, job } = state;
    if (step === 'bus-free') state.step = 'idle';
    if (step !== 'high' && step !== 'start-hold' && step !== 'stopping') return;
    if (step !== 'start-hold' && job !== 'write' && job !== 'read') return this.giveUp(job === 'stop' ? job : 'lost');
    this.scl.pullLow(true);
    if (step === 'high' && bus.clocks < ACKNOWLEDGE_CLOCK) return this.beginBit(bus.clocks);
    if (state.lost) this.enter('leaving', 'low');
    else state.step = 'paused';
    if (step === 'high') this.sda.release();
    this.device.done(state.lost ? 'lost' : job);
  }

  private onCondition(kind: 'start' | 'stop'): void {
    const { state } = this;
    if (state.step === 'bus-free' && kind === 'start') {
      // Another master has begun at almost the same moment, and arbitration will decide.
      this.timeIsUp();
    } else if (state.step === 'stopping') {
      this.giveUp('stop');
    } else if (state.step === 'high' && state.job === 'restart') {
      // Another master's repeated START came first.
      state.wantsBus = true;
      this.release();
    } else if (state.step === 'high') {
      this.giveUp(state.lost ? 'lost' : 'bus-error');
    } else {
      this.claimFreeBus();
    }
  }
}
