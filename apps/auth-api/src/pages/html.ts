/** Markup that is safe to send. Make it with `html`; the constructor trusts its argument. */
export class Html {
  constructor(private readonly markup: string) {}

  toString(): string {
    return this.markup;
  }
}

export type Content = Html | string | number | boolean | null | undefined | readonly Content[];

// A parser turns a literal carriage return into a line feed, so it needs a reference too.
const REFERENCES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
  '\r': '&#13;',
};

function render(content: Content): string {
  if (content === undefined || content === null || content === false) return '';
  if (content instanceof Html) return content.toString();
  if (Array.isArray(content)) return content.map(render).join('');
  return String(content).replace(/[&<>"'\r]/g, (character) => REFERENCES[character] ?? character);
}

/** Escapes every value that is not `Html`, for use as text or inside a quoted attribute. */
export function html(strings: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(strings.map((text, index) => text + render(values[index])).join(''));
}

/** `true` gives the bare attribute; `false` and `undefined` leave it out. */
export function attributes(values: Record<string, string | number | boolean | undefined>): Html {
  return html`${Object.entries(values).map(([name, value]) => {
    if (value === undefined || value === false) return undefined;
    return value === true ? html` ${name}` : html` ${name}="${value}"`;
  })}`;
}

/** Escaping does not disarm a URL that is itself code. Native apps' own schemes must pass, so this is a deny list. */
export function safeUrl(url: string): string {
  const protocol = URL.parse(url, 'https://relative.invalid')?.protocol;
  return protocol === undefined || ['javascript:', 'vbscript:', 'data:'].includes(protocol) ? 'about:blank' : url;
}
