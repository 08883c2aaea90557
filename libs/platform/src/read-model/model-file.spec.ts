import { join } from 'node:path';
import Database from 'better-sqlite3';
import { logsForEachTest, times } from '#event-log/testing/helpers';
import { stored } from '../repository/testing/nodes.js';
import { Aggregates } from './aggregates.js';
import { LiveProjection } from './live-projection.js';
import { ModelFile } from './model-file.js';

const logs = logsForEachTest();
let path, file, count, clock;

const recorded = (event) => ({ ...event, stream: 'issuance-1', revision: count, position: String(++count) });
const issued = (jti, metadata = {}) =>
  recorded(stored('MachineTokenIssued', { accessToken: { jti, expiresAt: Date.now() + 60_000 } }, metadata));
const revoked = (jti) => recorded(stored('AccessTokenRevoked', { jti }));
const shown = (jti) => file.projection.tokens.get(jti);

/** Its state is how many events it has had, so one that is applied twice or not at all shows. */
const TALLIES = { category: 'tally', version: 1, evolve: (events = 0) => events + 1 };
const inTally = (revision, type = 'RefreshTokenRotated') => ({
  ...issued(`r${revision}`),
  type,
  stream: 'tally-1',
  revision,
});

function onDisk(use) {
  const db = new Database(path);
  try {
    return use(db);
  } finally {
    db.close();
  }
}

/** What a crash would leave: the tokens, and the checkpoint's position. */
const left = () =>
  onDisk((db) =>
    db.prepare("SELECT (SELECT count(*) FROM tokens), place ->> '$.checkpoint.position' FROM model").raw().get(),
  );

beforeEach(() => {
  clock = jest.spyOn(performance, 'now').mockReturnValue(0);
  [path, count] = [join(logs.folder(), 'live.db'), 0];
  file = ModelFile.open(path, LiveProjection.kind(new Aggregates([TALLIES])));
  file.apply([issued('first')]);
  file.apply([issued('held')]);
});
afterEach(() => {
  clock.mockRestore();
  file.close();
});

describe('a machine token that follows hard on a commit', () => {
  test('is shown at once, and the checkpoint on disk stays before it', () => {
    expect(shown('held').jti).toBe('held');
    expect(file.checkpoint.position).toBe('2');
    expect(left()).toEqual([1, '1']);
  });

  test.each([
    ['a later one', () => (clock.mockReturnValue(100), file.apply([issued('next')])), 3],
    ['250 more', () => file.apply(times(250, () => issued(`t${count}`))), 252],
    ['closing', () => file.close(), 2],
  ])('is written with %s', (_what, act, tokens) => {
    act();
    expect(left()).toEqual([tokens, String(tokens)]);
  });

  test('can be revoked', () => {
    expect(shown('held').revoked).toBeUndefined();
    file.apply([revoked('held')]);
    expect(shown('held').revoked).toBe(true);
  });

  test('is still shown after a commit fails, and is written by the next', () => {
    onDisk((db) => db.exec("CREATE TRIGGER full BEFORE UPDATE ON model BEGIN SELECT raise(ABORT, 'full'); END"));
    const revocation = revoked('first');
    expect(() => file.apply([revocation])).toThrow('full');
    expect([shown('held').jti, file.checkpoint.position]).toEqual(['held', '2']);

    onDisk((db) => db.exec('DROP TRIGGER full'));
    file.apply([revocation]);
    expect(left()).toEqual([2, '3']);
  });

  test('is refused at once if its version is unknown', () => {
    expect(() => file.apply([issued('new', { version: 99 })])).toThrow('version 99');
    expect(shown('new')).toBeUndefined();
  });
});

describe('a refresh that follows hard on a commit', () => {
  const tally = () => file.projection.states.get('tally-1');
  beforeEach(() => {
    file.apply([inTally(0, 'GrantAuthorized')]);
    file.apply([inTally(1), inTally(2)]);
  });

  test('shows its state and token at once, and is applied once by the next commit', () => {
    expect([tally(), shown('r2').jti, left()]).toEqual([{ state: 3, revision: 2 }, 'r2', [3, '3']]);
    file.apply([inTally(3, 'GrantRevoked')]);
    expect([tally(), left()]).toEqual([{ state: 4, revision: 3 }, [6, '6']]);
  });

  test('is still shown after a commit fails', () => {
    onDisk((db) => db.exec("CREATE TRIGGER full BEFORE UPDATE ON model BEGIN SELECT raise(ABORT, 'full'); END"));
    expect(() => file.apply([inTally(3, 'GrantRevoked')])).toThrow('full');
    expect(tally()).toEqual({ state: 3, revision: 2 });
    onDisk((db) => db.exec('DROP TRIGGER full'));
  });

  test('is refused at once after a gap, with all of its batch', () => {
    expect(() => file.apply([inTally(3), inTally(5)])).toThrow('revision 4 is missing');
    expect([tally(), shown('r3')]).toEqual([{ state: 3, revision: 2 }, undefined]);
  });
});
