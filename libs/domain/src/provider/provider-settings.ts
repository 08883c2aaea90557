export const PROVIDER_TYPES = ['oidc', 'google', 'github'] as const;
export type ProviderType = (typeof PROVIDER_TYPES)[number];

export interface ProviderSettings {
  readonly type: ProviderType;
  /** On the login page's button. */
  readonly name: string;
  readonly enabled: boolean;
  /** GitHub publishes no metadata for sign-in; its two endpoints lie below this. */
  readonly issuer: string;
  /** The root of GitHub's REST API. Null derives it from the issuer. */
  readonly apiUrl: string | null;
  readonly clientId: string;
  /** Null follows the provider's metadata. */
  readonly tokenEndpointAuthMethod: 'client_secret_basic' | 'client_secret_post' | null;
  readonly scope: readonly string[];
  readonly linkByEmail: boolean;
  readonly createUsers: boolean;
  /** If there are any, only people with a verified address in one of them are let in. */
  readonly emailDomains: readonly string[];
  /** Where apps that fetch the provider's code themselves receive it. With none, no app may bring a code. */
  readonly appRedirectUris: readonly string[];
}

const GITHUB = 'https://github.com/login/oauth';

const PRESETS: Record<ProviderType, Partial<ProviderSettings>> = {
  oidc: {},
  google: { name: 'Google', issuer: 'https://accounts.google.com' },
  github: { name: 'GitHub', issuer: GITHUB, scope: ['user:email'] },
};

export function defaultProviderSettings(id: string, type: ProviderType): ProviderSettings {
  return {
    type,
    name: id,
    enabled: true,
    issuer: '',
    apiUrl: null,
    clientId: '',
    tokenEndpointAuthMethod: null,
    scope: ['openid', 'email', 'profile'],
    linkByEmail: true,
    createUsers: true,
    emailDomains: [],
    appRedirectUris: [],
    ...PRESETS[type],
  };
}

/** GitHub Enterprise Server has its API on its own host. */
export function githubApiUrl({ issuer, apiUrl }: ProviderSettings): string {
  const derived = issuer === GITHUB ? 'https://api.github.com' : `${new URL(issuer).origin}/api/v3`;
  return (apiUrl ?? derived).replace(/\/$/, '');
}
