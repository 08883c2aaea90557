export const ADA = { email: 'ada@acme.example', password: 'correct horse battery staple' };
export const NUNO = { email: 'nuno@acme.example', password: 'pão de ló com café'.normalize('NFC') };

export const REDIRECT_URI = 'https://app.example/callback';
export const ALL_SCOPES = 'openid profile email phone address roles offline_access read write';

/** Every client with a secret has this one. */
export const secretOf = (clientId: string) => `secret-of-${clientId}-0123456789abcdefghijklmnopqrstuvwxyz`;

export function client(client_id: string, type: string, fields = {}) {
  return {
    client_id,
    type,
    ...(type === 'backend' || type === 'm2m' ? { client_secret: secretOf(client_id) } : {}),
    ...(type === 'm2m'
      ? { scope: 'read write' }
      : { scope: ALL_SCOPES, redirect_uris: [REDIRECT_URI], post_logout_redirect_uris: ['https://app.example/'] }),
    ...fields,
  };
}

/** The tenant acme, with the clients web, spa, billing and admin. A suite adds to it what it needs. */
export function deployment({ acme = {}, tenants = [], clients = [], ...rest }: Record<string, object | string> = {}) {
  return {
    tenants: [
      {
        id: 'acme',
        name: 'Acme',
        roles: [{ id: 'editor', name: 'Editor', abilities: [{ id: 'data_add', condition: { size: { $lte: 5 } } }] }],
        users: [
          {
            ...ADA,
            email_verified: true,
            name: 'Ada Example',
            phone_number: '+1 202 555 0143',
            address: { locality: 'Exampleton' },
            roles: ['editor'],
          },
          NUNO,
        ],
        ...(acme as object),
      },
      ...(tenants as object[]),
    ],
    clients: [
      client('web', 'backend'),
      client('spa', 'spa'),
      client('billing', 'm2m', { access_token_signed_response_alg: 'ES256', resources: ['https://api.example'] }),
      client('admin', 'm2m', { scope: 'grantlog:admin', roles: ['grantlog:admin'] }),
      ...(clients as object[]),
    ],
    ...rest,
  };
}
