export enum ExitStatus {
  Done = 0,
  /** A test failed, `--until` was not reached, or a check stopped the run. */
  Failed = 1,
  BadInput = 2,
}
