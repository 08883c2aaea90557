import { KEYRING } from '#domain/keyring/keyring';
import type { Feature } from '../runtime/feature.js';
import { GetJwksHandler } from './get-jwks.js';
import { KeyringSetup } from './keyring-setup.js';
import { PasswordHasher } from './password-hasher.js';
import { PersonKeys } from './person-keys.js';
import { SigningKeys } from './signing-keys.js';
import { Tickets } from './tickets.js';
import { Vault } from './vault.js';

export const keysFeature: Feature = {
  providers: [Vault, KeyringSetup, SigningKeys, PersonKeys, PasswordHasher, Tickets, GetJwksHandler],
  aggregates: [KEYRING],
};
