import { forbidInstructions, type CheckWiring } from './check';

export function checkExternalMemory(chip: CheckWiring): void {
  const { part, findings } = chip;
  forbidInstructions(
    chip,
    'external-memory',
    ({ form }) => form?.mnemonic === 'MOVX',
    (place, { address, operands }) => {
      const library = findings.blame(address) === address ? undefined : findings.firmware.routineOf(address);
      const effect = operands[0].kind === 'A' ? 'the read gives no real data' : 'the write is lost';
      return (
        `${place} executes MOVX${library ? ` in ${library}` : ''}, but the ${part.name} has no external memory, so ` +
        `${effect}. Move xdata and pdata variables to data or idata, and build with the small memory model. ` +
        'A generic pointer that is NULL or was never set also leads here.'
      );
    },
  );
}
