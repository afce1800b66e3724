import { once } from 'node:events';
import { connect, createServer, type AddressInfo } from 'node:net';

/** Gives another address for a server on this computer, at which its answers come late. */
export async function slowLinkTo(address: string, latencyMs: number) {
  const url = new URL(address);
  const { hostname, port } = url;
  const relay = createServer({ noDelay: true }, (browser) => {
    const server = connect({ host: hostname, port: Number(port), noDelay: true });
    browser.pipe(server);
    server.on('data', (data) => setTimeout(() => browser.write(data), latencyMs));
    server.on('close', () => setTimeout(() => browser.end(), latencyMs));
    browser.on('close', () => server.destroy());
    // Each end is cut off when the test is over.
    for (const socket of [browser, server]) socket.on('error', () => socket.destroy());
  });
  await once(relay.listen(0, hostname).unref(), 'listening');
  url.port = String((relay.address() as AddressInfo).port);
  return url.href;
}
