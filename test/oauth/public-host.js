// As a server's preload, it makes apps.test stand for a public host: the test's own, on loopback.
// The name inside.test resolves to loopback, and is left to the server's own check.
import dns from 'node:dns';
import https from 'node:https';
import { syncBuiltinESMExports } from 'node:module';

const { request } = https;
https.request = (url, options, callback) => {
  if (url.hostname !== 'apps.test') return request(url, options, callback);
  const loopback = { hostname: '127.0.0.1', servername: 'login.example.com' };
  return request(url, { ...options, ...loopback }, callback);
};

const { lookup } = dns;
dns.lookup = (hostname, ...rest) => lookup(hostname === 'inside.test' ? '127.0.0.1' : hostname, ...rest);
syncBuiltinESMExports();
