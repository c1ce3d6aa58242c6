import { once } from 'node:events';
import { createServer } from 'node:http';
import { onTestFinished } from 'vitest';

/** Serves on loopback for as long as the test lasts, and gives the address. */
export async function serve(handle, onConnect) {
  const server = createServer(handle).listen(0, '127.0.0.1');
  if (onConnect) server.on('connect', onConnect);
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  await once(server, 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}
