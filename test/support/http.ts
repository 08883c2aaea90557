import { request as httpRequest, type IncomingHttpHeaders } from 'node:http';
import { request as httpsRequest } from 'node:https';

export type Fields = Record<string, string | string[] | undefined>;

export interface SendOptions {
  method?: string;
  headers?: Record<string, string | undefined>;
  form?: Fields;
  json?: unknown;
  body?: string | Buffer;
  /** Another loopback address to send from, such as 127.0.0.2. */
  from?: string;
}

export interface Answer {
  status: number;
  headers: IncomingHttpHeaders;
  text: string;
  /** Undefined unless the answer is JSON. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any
  json: any;
}

/** A list repeats its parameter, and undefined leaves it out. */
export function encode(fields: Fields) {
  const pairs = Object.entries(fields).flatMap(([name, values = []]) => [values].flat().map((value) => [name, value]));
  return new URLSearchParams(pairs).toString();
}

/** One request to loopback. Unlike `fetch`, it can set Host, follows no redirect and trusts a test certificate. */
export function send(url: string | URL, { method, headers = {}, form, json, body, from }: SendOptions = {}) {
  const payload = form ? encode(form) : json === undefined ? body : JSON.stringify(json);
  const type = form ? 'application/x-www-form-urlencoded' : json === undefined ? undefined : 'application/json';
  const given = Object.entries({ 'content-type': type, ...headers }).filter(([, value]) => value !== undefined);
  const options = {
    method: method ?? (payload === undefined ? 'GET' : 'POST'),
    headers: Object.fromEntries(given),
    localAddress: from,
    rejectUnauthorized: false,
  };
  return new Promise<Answer>((resolve, reject) => {
    const request = (String(url).startsWith('https:') ? httpsRequest : httpRequest)(
      String(url),
      options,
      (response) => {
        const chunks: Buffer[] = [];
        response.on('data', (chunk) => chunks.push(chunk));
        response.on('error', reject);
        response.on('end', () => {
          const text = Buffer.concat(chunks).toString();
          const isJson = response.headers['content-type']?.includes('json') && text !== '';
          resolve({
            status: response.statusCode ?? 0,
            headers: response.headers,
            text,
            json: isJson ? JSON.parse(text) : undefined,
          });
        });
      },
    );
    request.on('error', reject).end(payload);
  });
}
