import type { MemoryUse } from './memory-use';

export interface BuildHost {
  /** Gets each command, and each line that a tool prints. */
  readonly log: (line: string) => void;
  readonly signal?: AbortSignal;
}

export interface BuildResult {
  readonly succeeded: boolean;
  /** Present once the linker has run, also if the program did not fit. */
  readonly memory?: MemoryUse;
}
