import { KEYRING } from './keyring.js';
import { advance, dueForRotation, retire, withdraw } from './rotation.js';

const MINUTE = 60_000;
const key = (kid: string, alg = 'RS256') => ({ kid, alg, publicJwk: {}, wrappedKey: '' });
const published = (kid: string, at: number, alg?: string) => ({ type: 'SigningKeyPublished', ...key(kid, alg), at });
const activated = (kid: string, at: number) => ({ type: 'SigningKeyActivated', kid, at });

function given(...later: object[]) {
  const first = ['RS256', 'ES256', 'EdDSA'].flatMap((alg) => [published(alg, 0, alg), activated(alg, 0)]);
  return [{ type: 'KeyringCreated', at: 0 }, ...first, ...later].reduce(
    (keyring, { at, ...event }) => KEYRING.evolve(keyring, event, { id: '', at }),
    undefined,
  );
}

test('a published key signs after ten minutes, and not before', () => {
  const keyring = given(published('next', MINUTE));
  expect(advance(keyring, 11 * MINUTE - 1).events).toEqual([]);
  expect(advance(keyring, 11 * MINUTE).events).toEqual([{ type: 'SigningKeyActivated', kid: 'next' }]);
});

test('a superseded key is retired a day and a minute later', () => {
  const keyring = given(published('next', 0), activated('next', 10 * MINUTE));
  expect(advance(keyring, 1451 * MINUTE - 1).events).toEqual([]);
  expect(advance(keyring, 1451 * MINUTE).events).toEqual([{ type: 'SigningKeyRetired', kid: 'RS256' }]);
});

test('it can be retired by hand once its tokens have run out', () => {
  const keyring = given(published('next', 0), activated('next', 10 * MINUTE));
  expect(retire(keyring, 'RS256', 900, 26 * MINUTE - 1).refusal?.code).toBe('failed_precondition');
  expect(retire(keyring, 'RS256', 900, 26 * MINUTE).events).toEqual([{ type: 'SigningKeyRetired', kid: 'RS256' }]);
});

test('a key with a successor waiting is not rotated again', () => {
  expect(dueForRotation(given(published('next', 0)), MINUTE, MINUTE)).toEqual(['ES256', 'EdDSA']);
});

test('a withdrawn active key is replaced by its waiting successor, or else by a new key', () => {
  const steps = (keyring) => withdraw(keyring, 'RS256', key('spare')).events.map(({ type, kid }) => `${type} ${kid}`);
  expect(steps(given(published('next', 0)))).toEqual(['SigningKeyActivated next', 'SigningKeyWithdrawn RS256']);
  expect(steps(given())).toEqual([
    'SigningKeyPublished spare',
    'SigningKeyActivated spare',
    'SigningKeyWithdrawn RS256',
  ]);
});
