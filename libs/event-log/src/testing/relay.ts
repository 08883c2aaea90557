import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';

/** Passes bytes to and from a real server, so that a test can count them, or hold up or cut one connection. */
export async function startRelay(address: string) {
  const [host, port] = address.split(':');
  const connections: { client: Socket; server: Socket }[] = [];
  const listener = createServer({ noDelay: true }, (client) => {
    const server = connect({ host, port: Number(port), noDelay: true });
    connections.push({ client, server });
    client.pipe(server).pipe(client);
    client.on('error', () => {}).on('close', () => server.destroy());
    server.on('error', () => {}).on('close', () => client.destroy());
  });
  await once(listener.listen(0, '127.0.0.1'), 'listening');

  const cut = () => connections.forEach(({ client }) => client.destroy());
  return {
    url: `esdb://127.0.0.1:${(listener.address() as AddressInfo).port}?tls=false`,
    /** In the order they were made. */
    connections,
    cut,
    stop() {
      cut();
      listener.close();
    },
  };
}
