import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { openEventLog, START } from '#event-log';
import { bundleIsCurrent } from '../../bin/bundle.js';
import { deployment } from './deployment.js';
import { randomStreamPrefix } from './eventstore.js';
import { send } from './http.js';
import { freePort } from './ports.js';
import { Hosted, takeStrays } from './processes/hosted.js';

export const BIN = fileURLToPath(new URL('../../bin/grantlog.js', import.meta.url));

// For whoever runs the compiler and jest by hand.
if (!bundleIsCurrent()) execFileSync(process.execPath, [join(BIN, '../../scripts/bundle.js')]);

/** The store of every end-to-end suite that does not ask for one: EventStoreDB if a server is named, else embedded. */
export const TEST_EVENTSTORE_URL = process.env.GRANTLOG_TEST_EVENTSTORE_URL || undefined;

export interface Options {
  /** An object, or a file's text or bytes. Null for no file; `deployment()` by default. */
  config?: object | string | Buffer | null;
  /** Undefined unsets a variable. `{port}` stands for the HTTP port. */
  env?: Record<string, string | undefined>;
  /** `embedded`, or a connection string. */
  store?: string;
  args?: string[];
  /** Starts bin/grantlog.js as a user does, and not in a process that tests use again. */
  fromCommand?: boolean;
  /** A module that runs in the server first. Its default export, if any, is called with the bundle's `internals`. */
  preload?: URL;
}

const started = new Set<Grantlog>();
afterAll(async () => {
  await Promise.all([...started].map((server) => server.end()));
  for (const { folder } of started) rmSync(folder, { recursive: true, force: true });
  const strays = takeStrays();
  if (strays.length > 0) throw new Error(`A process went on after its command had ended:\n${strays.join('')}`);
});

/** The environment without the settings of whoever runs the tests, or their certificates, which slow each start. */
export function cleanEnvironment() {
  const isTheirs = (name) => name.startsWith('GRANTLOG_') || name === 'NODE_EXTRA_CA_CERTS';
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !isTheirs(name)));
}

/** The built server, in a process of its own on loopback. It is ended with the test file. */
export class Grantlog {
  readonly folder = mkdtempSync(join(tmpdir(), 'grantlog-'));
  readonly env: Record<string, string | undefined>;
  stdout = '';
  stderr = '';
  process?: ChildProcess | Hosted;
  /** Nodes of one deployment share it. */
  private clockFile?: string;
  /** No two servers of a suite have the same key, and no server has it twice. */
  private rsaKeyFile?: string = join(tmpdir(), `rsa-key-${started.size}.pem`);

  constructor(
    readonly port: number,
    readonly grpcPort: number,
    private readonly options: Options,
  ) {
    const { config = deployment(), store = TEST_EVENTSTORE_URL ?? 'embedded', env = {} } = options;
    this.env = {
      GRANTLOG_ISSUER: `http://127.0.0.1:${port}`,
      GRANTLOG_DATA_DIR: join(this.folder, 'data'),
      GRANTLOG_HTTP_PORT: String(port),
      GRANTLOG_GRPC_PORT: String(grpcPort),
      ...(store !== 'embedded' && {
        GRANTLOG_EVENTSTORE_URL: store,
        GRANTLOG_STREAM_PREFIX: randomStreamPrefix(),
        GRANTLOG_MASTER_KEY: randomBytes(32).toString('base64'),
      }),
      ...Object.fromEntries(Object.entries(env).map(([name, value]) => [name, value?.replace('{port}', String(port))])),
    };
    if (config !== null) this.configure(config);
    started.add(this);
  }

  /** Not started yet. */
  static async prepare(options: Options = {}) {
    return new Grantlog(await freePort(), await freePort(), options);
  }

  static async start(options: Options = {}) {
    return (await Grantlog.prepare(options)).start();
  }

  /** Another node of this deployment, with a disk of its own, not started yet. It needs EventStoreDB. */
  async sibling(options: Options = {}) {
    const { GRANTLOG_DATA_DIR: _data, GRANTLOG_HTTP_PORT: _http, GRANTLOG_GRPC_PORT: _grpc, ...shared } = this.env;
    const sibling = await Grantlog.prepare({ config: null, ...options, env: { ...shared, ...options.env } });
    sibling.clockFile = this.clockFile;
    return sibling;
  }

  get issuer() {
    return this.env.GRANTLOG_ISSUER ?? `http://127.0.0.1:${this.port}`;
  }

  /** Where this very node listens, whatever the issuer's host. */
  get origin() {
    return `${this.env.GRANTLOG_HTTP_TLS_CERT ? 'https' : 'http'}://127.0.0.1:${this.port}`;
  }

  /** The issuer's URL on this very node. */
  get url() {
    return this.origin + new URL(this.issuer).pathname.replace(/\/$/, '');
  }

  get grpcAddress() {
    return `127.0.0.1:${this.grpcPort}`;
  }

  get dataDir() {
    return this.env.GRANTLOG_DATA_DIR ?? '';
  }

  /** Writes the deployment file for the next start. */
  configure(config: object | string | Buffer) {
    this.env.GRANTLOG_CONFIG = join(this.folder, 'grantlog.yaml');
    const plain = typeof config === 'string' || Buffer.isBuffer(config);
    writeFileSync(this.env.GRANTLOG_CONFIG, plain ? config : JSON.stringify(config, null, 2));
  }

  /** Moves the server's system clock by that many seconds from the real one. */
  setClock(seconds: number) {
    if (!this.clockFile && this.running) throw new Error('Set the clock once before the server starts.');
    this.clockFile ??= join(this.folder, 'clock');
    writeFileSync(`${this.clockFile}.new`, String(seconds));
    renameSync(`${this.clockFile}.new`, this.clockFile);
  }

  /** Starts the process and does not wait for it. */
  spawn(fromCommand = this.options.fromCommand) {
    this.stdout = this.stderr = '';
    const args = ['serve', ...(this.options.args ?? [])];
    const place = { cwd: this.folder, env: { ...cleanEnvironment(), ...this.env } };
    const { clockFile, rsaKeyFile } = this;
    if (fromCommand && (clockFile || this.options.preload)) throw new Error('The command takes no clock or preload.');
    const child = fromCommand
      ? spawn(process.execPath, [BIN, ...args], place)
      : new Hosted({ args, ...place, clockFile, rsaKeyFile, preload: this.options.preload?.href });
    this.rsaKeyFile = undefined;
    child.stdout.on('data', (chunk) => (this.stdout += chunk));
    child.stderr.on('data', (chunk) => (this.stderr += chunk));
    return (this.process = child);
  }

  get running() {
    return this.process?.exitCode === null && this.process.signalCode === null;
  }

  async start() {
    this.spawn();
    return this.ready();
  }

  async ready() {
    const probe = async () => (await send(`${this.origin}/readyz`).catch(() => undefined))?.status === 200;
    const deadline = Date.now() + 55_000;
    for (let turn = 1; this.running && Date.now() < deadline; turn++, await sleep(15)) {
      const saidSo = this.stderr.includes('"msg":"ready"');
      // At a higher log level it does not say so.
      if (this.options.args?.includes('admin-grpc') ? saidSo : (saidSo || turn % 20 === 0) && (await probe()))
        return this;
    }
    throw new Error(`The server did not become ready:\n${this.stderr}`);
  }

  /** For a start that must fail: what it printed, and its exit code. */
  async failedStart() {
    const [code] = await once(this.spawn(!this.clockFile && !this.options.preload), 'close');
    return { code, message: this.stderr.trim() };
  }

  /** Resolves with the exit code. */
  async stop(signal: NodeJS.Signals = 'SIGTERM') {
    if (!this.process || !this.running) return this.process?.exitCode;
    const closed = once(this.process, 'close');
    this.process.kill(signal);
    return (await closed)[0];
  }

  kill() {
    return this.stop('SIGKILL');
  }

  /** Stopped gently, a server leaves its process for the next. */
  async end() {
    const impatience = setTimeout(() => this.process?.kill('SIGKILL'), 1500);
    await this.stop();
    clearTimeout(impatience);
  }

  async restart() {
    await this.stop();
    return this.start();
  }

  /** Runs `use` on the store itself, as an auditor with access to the database would. */
  async withLog<T>(use: (log: Awaited<ReturnType<typeof openEventLog>>) => Promise<T>) {
    const { GRANTLOG_EVENTSTORE_URL: eventStoreUrl, GRANTLOG_STREAM_PREFIX: streamPrefix } = this.env;
    const log = await openEventLog({ dataDir: this.dataDir, eventStoreUrl, streamPrefix });
    try {
      return await use(log);
    } finally {
      await log.close();
    }
  }

  /** Every event in the global order, but for seals and handovers, which are written on a timer. */
  events(leftOut = /^(seals$|handovers-)/) {
    return this.withLog(async (log) => {
      // On a shared server, there is no need to read what came before this deployment's first event.
      const first = await log.readStream('keyring', { limit: 1 });
      const events = [...first];
      const head = await log.head();
      for (let position = first[0]?.position ?? START; position < head;) {
        const page = await log.readAll(position, 1000);
        events.push(...page.events);
        if (page.position === position) break;
        position = page.position;
      }
      return events.filter(({ stream }) => !leftOut.test(stream));
    });
  }
}
