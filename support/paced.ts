import { InputError } from './input-error';

/**
 * Makes a refresh that may be asked for at any rate. It runs one at a time with a rest between, and once more after
 * the last call. An `InputError` only skips that turn: it is how a request ends when its session does.
 */
export function paced(restMs: number, refresh: () => Promise<void> | void): () => void {
  let [busy, wanted] = [false, false];
  async function run(): Promise<void> {
    [busy, wanted] = [true, false];
    try {
      await refresh();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    } finally {
      setTimeout(() => (wanted ? void run() : (busy = false)), restMs);
    }
  }
  return () => void (busy ? (wanted = true) : run());
}
