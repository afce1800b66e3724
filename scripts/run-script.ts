import { InputError } from '../support/input-error';

/** Runs a script's body. What the user can mend is reported without a stack trace. */
export function runScript(body: () => Promise<void>): void {
  body().catch((error: unknown) => {
    console.error(error instanceof InputError ? error.message : error);
    process.exit(1);
  });
}
