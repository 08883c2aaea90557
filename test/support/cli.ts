import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { tmpdir } from 'node:os';
import { secretOf } from './deployment.js';
import { BIN, cleanEnvironment, type Grantlog } from './grantlog.js';
import { Hosted } from './processes/hosted.js';

type Env = Record<string, string | undefined>;

/** The built `grantlog` command, in a process of its own. */
export class Cli {
  constructor(
    readonly env: Env = {},
    readonly cwd = tmpdir(),
  ) {}

  /** Calls this node as one of the deployment's clients. */
  static of(server: Grantlog, clientId = 'admin', secret = secretOf(clientId)) {
    const env = {
      GRANTLOG_ISSUER: server.url,
      GRANTLOG_ADMIN_ADDRESS: server.grpcAddress,
      GRANTLOG_CLIENT_ID: clientId,
      GRANTLOG_CLIENT_SECRET: secret,
    };
    return new Cli(env, server.folder);
  }

  /** Undefined unsets a variable. */
  with(env: Env) {
    return new Cli({ ...this.env, ...env }, this.cwd);
  }

  private get place() {
    return { cwd: this.cwd, env: { ...cleanEnvironment(), ...this.env } };
  }

  /** Starts bin/grantlog.js as a user does, and does not wait for it. */
  spawn(...args: string[]) {
    return spawn(process.execPath, [BIN, ...args], this.place);
  }

  async run(...args: string[]) {
    // Only the command itself knows to leave the bundle aside for what Node preloads.
    const child = this.env.NODE_OPTIONS ? this.spawn(...args) : new Hosted({ args, ...this.place });
    const output = { stdout: '', stderr: '' };
    child.stdin?.end();
    for (const stream of [child.stdout, child.stderr]) stream.setEncoding?.('utf8');
    child.stdout.on('data', (text) => (output.stdout += text));
    child.stderr.on('data', (text) => (output.stderr += text));
    const [code] = await once(child, 'close');
    return { code: code as number, ...output };
  }

  /** What a command that must succeed printed. */
  async ok(...args: string[]) {
    const { code, stdout, stderr } = await this.run(...args);
    if (code !== 0) throw new Error(`grantlog ${args.join(' ')} exited with ${code}:\n${stderr}`);
    return stdout;
  }

  async json(...args: string[]) {
    return JSON.parse(await this.ok(...args, '--json'));
  }

  /** The message of a command that must fail. */
  async fails(...args: string[]) {
    const { code, stdout, stderr } = await this.run(...args);
    if (code === 0) throw new Error(`grantlog ${args.join(' ')} succeeded:\n${stdout}`);
    return stderr.trim();
  }
}
