import { Socket } from 'node:net';
import type { SendMailOptions } from 'nodemailer';
import { isLoopback } from '#domain/core/hosts';
import { SECOND } from '#domain/core/time';

const TIMEOUTS = { dnsTimeout: 10 * SECOND, connectionTimeout: 10 * SECOND, greetingTimeout: 15 * SECOND };

/** What holds unless the URL's query says otherwise. */
export function tlsDefaults(url: string) {
  const { hostname, username } = new URL(url);
  // A relay on this machine seldom has a certificate for its loopback name, and nothing can listen in on the way.
  return isLoopback(hostname) ? { tls: { rejectUnauthorized: false } } : { requireTLS: username !== '' };
}

/** Hands one message to the server, on a connection that the signal cuts at any stage. */
export async function sendBySmtp(url: string, message: SendMailOptions, signal: AbortSignal): Promise<void> {
  const { createTransport } = await import('nodemailer');
  signal.throwIfAborted();
  const socket = new Socket();
  const transport = createTransport({ url, socket, ...TIMEOUTS, ...tlsDefaults(url) });
  try {
    await new Promise((resolve, reject) => {
      signal.addEventListener('abort', () => reject(Object.assign(new Error('cut off'), { code: 'ETIMEDOUT' })));
      transport.sendMail({ ...message, disableFileAccess: true, disableUrlAccess: true }).then(resolve, reject);
    });
  } finally {
    socket.destroy();
  }
}

/** What may be logged of a failure. Its message is left out, since servers repeat the address in theirs. */
export function causeOf(error: unknown) {
  const { name, code, responseCode, syscall } = error as NodeJS.ErrnoException & { responseCode?: number };
  return { code: code ?? name, responseCode, syscall };
}

export function mayPassLater(error: unknown): boolean {
  const { code, responseCode } = causeOf(error);
  return responseCode ? responseCode < 500 : ['ECONNECTION', 'ESOCKET', 'ETIMEDOUT', 'EDNS'].includes(code);
}
