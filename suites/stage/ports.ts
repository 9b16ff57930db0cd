import { once } from 'node:events';
import { connect, createServer, type AddressInfo } from 'node:net';

/** A port is free again until its app takes it, so the system could give it to two stages. */
const handedOut = new Set<number>();

export async function freePort(): Promise<number> {
  for (;;) {
    const server = createServer().listen(0, '127.0.0.1');
    await once(server, 'listening');
    const { port } = server.address() as AddressInfo;
    await once(server.close(), 'close');
    if (handedOut.has(port)) continue;
    handedOut.add(port);
    return port;
  }
}

/** The loopback origin on which the port accepts connections. An app told "localhost" may have taken IPv6. */
export async function listeningOrigin(port: number): Promise<string | undefined> {
  if (await accepts('127.0.0.1', port)) return `http://127.0.0.1:${port}`;
  return (await accepts('::1', port)) ? `http://[::1]:${port}` : undefined;
}

async function accepts(host: string, port: number): Promise<boolean> {
  const socket = connect({ host, port });
  try {
    await once(socket, 'connect', { signal: AbortSignal.timeout(1000) });
    // Now and then the system picks the very port for the near end, and the socket talks to itself.
    return socket.localPort !== port;
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}
