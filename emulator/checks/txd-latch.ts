import { formOf } from '../../chip/instructions';
import { onChangeOf } from '../core/register';
import type { CheckWiring } from './check';
import { mentionOf } from './firmware-map';

/** `P1 = 0` silences the UART. Firmware that clears that one bit means to, as when it sends a break. */
export function checkTxdLatch({ store, cpu, memory, registers, findings }: CheckWiring): void {
  const latch = registers.bits('P1_0');
  const state = store.add('TxD latch', { clearedAt: undefined as number | undefined });
  const report = findings.reporter(
    'uart-misuse',
    (place) =>
      `${place} clears the latch of P1.0 along with the rest of P1, so the byte that ` +
      `${mentionOf(findings.firmware, findings.blame())} sends is lost: TxD stays low while its latch holds 0. ` +
      'Set it to 1, as in P1 |= 0x01.',
  );

  onChangeOf([latch], () => {
    if (latch.isSet) return;
    const form = formOf(memory.codeAt(cpu.previousPc));
    const movesByte = form?.mnemonic === 'MOV' && form.operands[0] === 'direct';
    state.clearedAt = movesByte && !latch.sfr.forced ? findings.blame() : undefined;
  });
  registers.sfr('SBUF').writing.on(() => {
    if (!latch.isSet && state.clearedAt !== undefined) report(undefined, state.clearedAt);
  });
}
