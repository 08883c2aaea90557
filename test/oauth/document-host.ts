import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:https';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { certificate } from '../support/certificate.js';

/** Serves client ID metadata documents on loopback. A Grantlog started with `env` takes it for the public apps.test. */
export async function documentHost() {
  const folder = mkdtempSync(join(tmpdir(), 'documents-'));
  const { cert, key } = certificate(folder);
  const answers = new Map();
  const seen = { connections: 0, paths: [] };
  const server = createServer({ cert: readFileSync(cert), key: readFileSync(key) }, (request, response) => {
    seen.paths.push(request.url);
    const { status, headers, body, endless } = answers.get(request.url) ?? { status: 404 };
    response.writeHead(status, headers)[endless ? 'write' : 'end'](body ?? '');
  });
  server.on('connection', () => seen.connections++);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  return {
    port,
    seen,
    env: { NODE_EXTRA_CA_CERTS: cert },
    preload: new URL('public-host.js', import.meta.url),
    /** Gives the client's id. */
    publish(name, fields, answer = {}) {
      const client_id = `https://apps.test:${port}/${name}.json`;
      answers.set(`/${name}.json`, { status: 200, body: JSON.stringify({ client_id, ...fields }), ...answer });
      return client_id;
    },
    close() {
      server.close().closeAllConnections();
      rmSync(folder, { recursive: true });
    },
  };
}
