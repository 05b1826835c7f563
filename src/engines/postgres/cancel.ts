import { once } from 'node:events';
import net from 'node:net';
import type { Client } from 'pg';

/** What the server told the client when it connected. pg's types leave it out. */
interface CancelKey {
  readonly processID: number;
  readonly secretKey: number;
}

const cancelRequestCode = 80877102;
const longestWait = 2000;

/**
 * Sends the protocol's CancelRequest on a socket of its own. Unlike `pg_cancel_backend()` it needs no free connection,
 * and PgBouncer passes it on to whichever server process works for this client. pg's own way to send it is deprecated,
 * and throws where it cannot be caught if the server is down.
 */
export async function requestCancel(client: Client): Promise<void> {
  const { host, port, processID, secretKey } = client as Client & CancelKey;
  const request = Buffer.alloc(16);
  for (const [index, value] of [request.length, cancelRequestCode, processID, secretKey].entries()) {
    request.writeInt32BE(value, 4 * index);
  }
  // A host name may stand for several servers.
  const { remoteAddress } = client.connection.stream as net.Socket;
  const socket = host.startsWith('/')
    ? net.connect(`${host}/.s.PGSQL.${port}`)
    : net.connect(port, remoteAddress ?? host);
  socket.setTimeout(longestWait, () => socket.destroy());
  // The server closes the socket. PgBouncer drops a request whose sender has done so first.
  socket.resume().write(request);
  await once(socket, 'close');
}
