import { DebugServer } from '../debug-adapter/server';

export async function serveDebugAdapter(): Promise<void> {
  await new DebugServer().serve(process.stdin, process.stdout);
  process.stdin.destroy();
}
