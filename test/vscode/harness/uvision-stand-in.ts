import { chmodSync } from 'node:fs';
import path from 'node:path';
import { scratchFolder } from '../../scratch-folder';

/** The folder of a script that does what `UV4 -b` does as seen from outside: it writes a log, and ends with a status. */
export function uvisionStandIn(log: readonly string[], status: number) {
  const script = `#!/usr/bin/env node
    const logFile = process.argv[process.argv.indexOf('-o') + 1];
    require('node:fs').writeFileSync(logFile, ${JSON.stringify(log.join('\r\n'))});
    process.exit(${status});`;
  const installation = scratchFolder({ files: { 'UV4/UV4': script } });
  chmodSync(path.join(installation, 'UV4/UV4'), 0o755);
  return installation;
}
