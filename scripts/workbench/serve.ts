import { randomBytes } from 'node:crypto';
import path from 'node:path';
import { runScript } from '../run-script';
import { startServer } from './server';

runScript(async () => {
  const password = randomBytes(12).toString('base64url');
  const server = await startServer({ password, args: ['--disable-workspace-trust'] });
  console.log(`
VS Code is running with the extension and the examples.

  Address:  ${server.url(path.resolve('examples'))}
  Password: ${password}

Open blink/main.c and press F5. Ctrl-C here stops the server.`);
});
