// An app as Wristband's SDKs would have it. It is a process of its own so that it can trust the test's certificate.
/* eslint-disable @typescript-eslint/no-require-imports -- the SDKs' ES module builds load only in a bundler */
const dns = require('node:dns');
const { readFileSync } = require('node:fs');
const { createServer } = require('node:https');
const { createWristbandAuth } = require('@wristband/express-auth');
const { WristbandM2MClient } = require('@wristband/node-m2m-auth');
const { createWristbandJwtValidator } = require('@wristband/typescript-jwt');
const express = require('express');

const { lookup } = dns;
dns.lookup = (_name, ...rest) => lookup('127.0.0.1', ...rest);

const { DOMAIN, PORT, CLIENT_SECRET, MACHINE_SECRET, CERT, KEY } = process.env;
const root = `app.localhost:${PORT}`;

const sdkAt = (host, settings) =>
  createWristbandAuth({
    clientId: 'wristband',
    clientSecret: CLIENT_SECRET,
    loginStateSecret: 'a secret of the app, 32 characters or more',
    loginUrl: `https://${host}/login`,
    redirectUri: `https://${host}/callback`,
    scopes: ['openid', 'offline_access', 'email', 'roles'],
    wristbandApplicationVanityDomain: DOMAIN,
    ...settings,
  });
const plain = sdkAt(root);
const perTenant = sdkAt(`{tenant_domain}.${root}`, {
  useTenantSubdomains: true,
  rootDomain: root,
  useCustomDomains: true,
});
const sdk = (request) => (request.headers.host === root ? plain : perTenant);
const machine = new WristbandM2MClient({ appDomain: DOMAIN, clientId: 'machine', clientSecret: MACHINE_SECRET });
const validator = createWristbandJwtValidator({ wristbandApplicationVanityDomain: DOMAIN });

const show = (response, value) => response.type('text').send(JSON.stringify(value));
const app = express()
  .get('/login', async (request, response) => response.redirect(await sdk(request).login(request, response)))
  .get('/callback', async (request, response) => show(response, await sdk(request).callback(request, response)))
  .get('/logout', async (request, response) =>
    response.redirect(await sdk(request).logout(request, response, { ...request.query })),
  )
  .get('/bye', (_, response) => response.send('Bye'))
  .get('/refresh', async ({ query }, response) => show(response, await plain.refreshTokenIfExpired(query.token, 1)))
  .get('/machine', async (_, response) => show(response, await machine.getToken()))
  .get('/validate', async ({ query }, response) => show(response, await validator.validate(query.token)))
  .use((error, _request, response, _next) => show(response, { thrown: error.error ?? error.message }));

createServer({ cert: readFileSync(CERT), key: readFileSync(KEY) }, app).listen(PORT, '127.0.0.1', () =>
  console.log('ready'),
);
