import { FLASH_SECTOR_BYTES } from '../../chip/memory';
import { manualHex } from '../../support/format';
import type { CheckWiring } from './check';

function explain(place: string, address: number): string {
  const sector = Math.floor(address / FLASH_SECTOR_BYTES);
  return (
    `${place} reads flash at ${manualHex(address, 4)} by MOVC, but security byte SEC${sector} closes sector ${sector} ` +
    `to MOVC, even from the firmware's own code, so the data is wrong. Clear bit 0 (MOVCDIS${sector}) of ` +
    `SEC${sector}, or move the tables and strings to another sector.`
  );
}

export function checkProtectedReads({ cpu, memory, findings }: CheckWiring): void {
  const report = findings.reporter('protected-read', explain);
  cpu.watchpoints.accessed.on(({ space, address }) => {
    if (space === 'code' && memory.isClosedToMovc(address)) report(address);
  });
}
