import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { simpleParser } from 'mailparser';
import { SMTPServer } from 'smtp-server';

/** Polls until `look` gives something. */
export async function eventually(look, what: string) {
  for (const deadline = Date.now() + 40_000; Date.now() < deadline; await sleep(20)) {
    const found = await look();
    if (found) return found;
  }
  throw new Error(`Gave up waiting for ${what}`);
}

/** A real SMTP server on loopback, with STARTTLS, that keeps what it is sent. `options` are smtp-server's. */
export async function startSmtp(options = {}) {
  const unread = [];
  const server = new SMTPServer({
    authOptional: true,
    disableReverseLookup: true,
    closeTimeout: 100,
    logger: false,
    onData(stream, { envelope, secure, user }, done) {
      const recipients = envelope.rcptTo.map(({ address }) => address);
      simpleParser(stream, { skipTextToHtml: true }).then((mail) => {
        unread.push({ ...mail, recipients, secure, user, link: /^https?:\/\/\S+$/m.exec(mail.text)?.[0] });
        done();
      }, done);
    },
    ...options,
  });
  // A client that is killed resets its connection.
  server.on('error', () => undefined);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.server.address();

  return {
    port,
    url: `smtp://127.0.0.1:${port}`,
    unreadBy: (address: string) => unread.filter(({ recipients }) => recipients.includes(address)),
    /** Waits for the oldest unread mail to an address. Its `link` is the URL in its text. */
    next(address: string, subject = /./) {
      return eventually(() => {
        const index = unread.findIndex((mail) => mail.recipients.includes(address) && subject.test(mail.subject));
        return index >= 0 && unread.splice(index, 1)[0];
      }, `a mail to ${address}`);
    },
    close: () => new Promise((resolve) => server.close(resolve)),
  };
}
