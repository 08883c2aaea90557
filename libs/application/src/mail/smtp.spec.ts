import { once } from 'node:events';
import { createServer } from 'node:net';
import { mayPassLater, sendBySmtp } from './smtp.js';

const MESSAGE = { from: 'no-reply@acme.example', to: 'ada@acme.example', text: 'Hello' };

async function silentServer() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  return { server, url: `smtp://127.0.0.1:${server.address().port}` };
}

test('a server that is down is worth trying again', async () => {
  const { server, url } = await silentServer();
  await once(server.close(), 'close');
  const error = await sendBySmtp(url, MESSAGE, new AbortController().signal).catch((thrown) => thrown);
  expect([error.message, mayPassLater(error)]).toEqual([expect.stringContaining('ECONNREFUSED'), true]);
});

test('the signal closes the connection to a server that stops answering', async () => {
  const { server, url } = await silentServer();
  const limit = new AbortController();
  const sent = sendBySmtp(url, MESSAGE, limit.signal);
  const [socket] = await once(server, 'connection');
  socket.write('220 ready\r\n');
  await once(socket, 'data');
  const closed = once(socket.resume(), 'close');
  limit.abort();
  await expect(sent).rejects.toMatchObject({ code: 'ETIMEDOUT' });
  await closed;
  server.close();
});
