import { parse } from 'node-html-parser';
import { CookieJar } from 'tough-cookie';
import type { Grantlog } from './grantlog.js';
import { type Answer, encode, type Fields, send, type SendOptions } from './http.js';

export interface Visit extends Answer {
  url: URL;
  /** Where the server sent the browser, once that is no longer one of its own hosts. */
  left?: URL;
  /** The page's text, without its markup. */
  words: string;
}

/** A browser with cookies and forms and no script. It only ever connects to the node under test. */
export class UserAgent {
  readonly jar = new CookieJar(undefined, { allowSpecialUseDomain: true, rejectPublicSuffixes: false });

  constructor(
    /** Set it to another node to move the browser there. */
    public server: Grantlog,
    private readonly options: { hosts?: string[]; from?: string } = {},
  ) {}

  /** Follows redirects for as long as they stay on the issuer's host, on the host first asked or on one of `hosts`. */
  async visit(address: string | URL, options: SendOptions = {}): Promise<Visit> {
    const url = new URL(address, `${this.server.issuer}/`);
    const cookie = this.jar.getCookieStringSync(url.href) || undefined;
    const answer = await send(this.server.origin + url.pathname + url.search, {
      from: this.options.from,
      ...options,
      headers: { host: url.host, cookie, accept: 'text/html', 'user-agent': 'test browser', ...options.headers },
    });
    for (const header of answer.headers['set-cookie'] ?? []) this.jar.setCookieSync(header, url.href);

    const next = answer.headers.location ? new URL(answer.headers.location, url) : undefined;
    const own = [url.host, new URL(this.server.issuer).host, ...(this.options.hosts ?? [])];
    if (next && own.includes(next.host)) return this.visit(next);
    const words = parse(answer.text).querySelector('body')?.textContent.replace(/\s+/g, ' ').trim() ?? '';
    return { ...answer, url, left: next, words };
  }

  /** Submits the first form that has all the given fields, or else the one that `selector` finds. */
  submit(
    page: Visit,
    fields: Fields = {},
    { selector = 'form', ...options }: SendOptions & { selector?: string } = {},
  ) {
    const forms = parse(page.text).querySelectorAll(selector);
    const form = forms.find((each) => Object.keys(fields).every((name) => each.querySelector(`[name="${name}"]`)));
    if (!form) throw new Error(`No such form on a page with status ${page.status}: ${page.words || page.left}`);
    const values: Record<string, string[]> = {};
    for (const input of form.querySelectorAll('input[name]')) {
      (values[input.attributes.name] ??= []).push(input.getAttribute('value') ?? '');
    }
    const action = new URL(form.getAttribute('action') ?? '', page.url);
    if (form.getAttribute('method') === 'post')
      return this.visit(action, { form: { ...values, ...fields }, ...options });
    action.search = encode({ ...values, ...fields });
    return this.visit(action, options);
  }
}
