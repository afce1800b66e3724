import { closeSync, openSync, readSync, statSync, writeFileSync } from 'node:fs';
import { InputError, messageOf } from '../support/input-error';
import type { Simulation } from './simulation';
import { VCD_SIGNATURE, VcdWriter } from './vcd-writer';

const SYSTEM_ERRORS: Record<string, string | undefined> = {
  ENOENT: 'Its folder does not exist. Create the folder, or check the path.',
  ENOTDIR: 'Part of the path is not a folder. Check the path.',
  EISDIR: 'This is a folder. Name a file in it.',
  EACCES: 'Writing this file is not permitted. Check its permissions.',
  EPERM: 'Writing this file is not permitted. Check its permissions.',
  EBUSY: 'Another program has locked this file. Close it there.',
  ENOSPC: 'The disk is full, so the waveforms are incomplete.',
};

const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? '';

const refusal = (file: string, error: unknown): InputError =>
  new InputError(SYSTEM_ERRORS[codeOf(error)] ?? `Cannot write it: ${messageOf(error)}`, { file });

/** True of anything but an empty file, a pipe, a device, and waveforms that we wrote. */
function holdsUsersData(path: string): boolean {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile() || stats.size === 0) return false;
  const start = Buffer.alloc(VCD_SIGNATURE.length);
  const descriptor = openSync(path, 'r');
  readSync(descriptor, start);
  closeSync(descriptor);
  return start.toString() !== VCD_SIGNATURE;
}

function create(file: string): number {
  try {
    if (!holdsUsersData(file)) return openSync(file, 'w');
  } catch (error) {
    throw refusal(file, error);
  }
  throw new InputError('This file exists, and lpc91x did not write it. Choose another name, or delete it.', { file });
}

/** Records every pin, and the board's named nets, while a machine runs forwards. */
export class VcdFile {
  private readonly descriptor: number;
  private readonly writer: VcdWriter;
  private readonly machine;
  private readonly stopListening;
  /** It is kept for `close`, since writes happen in the middle of an instruction. */
  private error: unknown;

  constructor(
    private readonly path: string,
    { machine, board }: Pick<Simulation, 'machine' | 'board'>,
  ) {
    const names = [...machine.part.pins.map(({ name }) => name), ...new Set(board?.nets)];
    const nets = names.map((name) => machine.nets.named(name));
    this.machine = machine;
    this.descriptor = create(path);
    this.writer = new VcdWriter((text) => this.write(text), nets, machine.time);
    this.stopListening = machine.nets.changed.on(({ name, level }) => this.writer.change(machine.time, name, level));
  }

  /** Its reader has gone, or writing has failed. */
  get broken(): boolean {
    return this.error !== undefined;
  }

  flush(): void {
    this.writer.flush(this.machine.time);
  }

  /** Throws an `InputError` if anything could not be written, unless that is because the reader has gone. */
  close(): void {
    this.stopListening();
    this.writer.end(this.machine.time);
    closeSync(this.descriptor);
    if (this.broken && codeOf(this.error) !== 'EPIPE') throw refusal(this.path, this.error);
  }

  /** It blocks, so that a slow disk or reader holds the run back and nothing piles up in memory. */
  private write(text: string): void {
    try {
      if (!this.broken) writeFileSync(this.descriptor, text);
    } catch (error) {
      this.error = error;
    }
  }
}
