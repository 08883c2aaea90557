import { createHash } from 'node:crypto';
import { inkOn } from './color.js';
import { type Content, Html, attributes, html } from './html.js';
import { STYLES } from './styles.js';
import { DEFAULT_COLOR, themeStyles } from './theme.js';

export interface Brand {
  name: string;
  /** A `data:image/…` URI, shown on a light background. Anything else is left out: pages make no outside request. */
  logo?: string;
  /** `#rrggbb`. It is lightened or darkened where it would not be readable. */
  color?: string;
}

export interface Page {
  html: string;
  /** CSP sources, quotes included, for the page's inline blocks. */
  styleHashes: string[];
  scriptHashes: string[];
  /** Set on a page that has no brand: the same page with one. */
  branded?: (brand: Brand) => Page;
}

export interface PageOptions {
  /** The window's title. The body brings its own `h1`. */
  title: string;
  brand?: Brand;
  body: Content;
  /** Room for tables and lists, instead of one narrow form. */
  wide?: boolean;
  /** Source code, run after the body is parsed. It is not escaped: never build it from input. */
  script?: string;
}

const cspHash = (source: string) => `'sha256-${createHash('sha256').update(source).digest('base64')}'`;
const STYLES_HASH = cspHash(STYLES);

// Not an `html` template: the formatter would indent the source, and its hash would no longer match.
const inline = (tag: 'style' | 'script', source: string) => new Html(`<${tag}>${source}</${tag}>`);

function keyholeIcon(color: string): string {
  const svg =
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32"><rect width="32" height="32" rx="8" fill="${color}"/>` +
    `<path d="M13.9 17.5a5 5 0 1 1 4.2 0L19.5 24h-7z" fill="${inkOn(color)}"/></svg>`;
  return `data:image/svg+xml,${encodeURIComponent(svg)}`;
}

export function page({ title, brand, body, wide, script }: PageOptions): Page {
  const color = brand?.color && /^#[0-9a-f]{6}$/i.test(brand.color) ? brand.color.toLowerCase() : DEFAULT_COLOR;
  const logo = brand?.logo?.startsWith('data:image/') ? brand.logo : undefined;
  const icon = keyholeIcon(color);
  const theme = themeStyles(color);
  const mark = logo ? html`<img class="logo" src="${logo}" alt="" />` : html`<img src="${icon}" alt="" />`;
  const document = html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta name="robots" content="noindex" />
        <title>${brand ? `${title} · ${brand.name}` : title}</title>
        <link rel="icon" href="${icon}" />
        ${inline('style', theme)}${inline('style', STYLES)}
      </head>
      <body ${attributes({ class: wide && 'wide' })}>
        ${brand && html`<header>${mark}<bdi>${brand.name}</bdi></header>`}
        <main>${body}</main>
        ${script && inline('script', script)}
      </body>
    </html>`;
  return {
    html: document.toString(),
    styleHashes: [cspHash(theme), STYLES_HASH],
    scriptHashes: script ? [cspHash(script)] : [],
    branded: brand ? undefined : (given) => page({ title, brand: given, body, wide, script }),
  };
}
