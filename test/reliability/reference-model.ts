// What the protocol promises for one user and one rotating client, written without the product's code.

export const INITIAL = { enabled: true, sessions: {}, grants: {}, revokedTokens: [] };

/** Past this, a repeated refresh token may or may not still be within its ten seconds. */
const SURELY_IN_GRACE = 7000;

const isDead = (state, grant) => grant.revoked || (!grant.offline && !state.sessions[grant.session]);
const withGrant = (state, id, changes) => ({
  ...state,
  grants: { ...state.grants, [id]: { ...state.grants[id], ...changes } },
});
const mapValues = (record, change) =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));
const newGrant = (state, { grant, session, offline }) =>
  withGrant(state, grant, { session, offline, revoked: false, generation: -1, rotatedAt: 0 });

/** Each gives the `[result, next state]` pairs that are allowed. */
const RULES = {
  login: (state, op) =>
    state.enabled
      ? [['code', newGrant({ ...state, sessions: { ...state.sessions, [op.session]: true } }, op)]]
      : [['refused', state]],
  authorize: (state, op) => (state.sessions[op.session] ? [['code', newGrant(state, op)]] : [['refused', state]]),
  redeem(state, { grant: id }) {
    const grant = state.grants[id];
    if (isDead(state, grant)) return [['refused', state]];
    return grant.generation < 0
      ? [[0, withGrant(state, id, { generation: 0 })]]
      : [['refused', withGrant(state, id, { revoked: true })]];
  },
  refresh(state, { grant: id, generation, sent, answered }) {
    const grant = state.grants[id];
    if (isDead(state, grant)) return [['refused', state]];
    if (generation === grant.generation)
      return [[generation + 1, withGrant(state, id, { generation: generation + 1, rotatedAt: sent })]];
    const [retry, theft] = [
      [grant.generation, state],
      ['refused', withGrant(state, id, { revoked: true })],
    ];
    if (generation !== grant.generation - 1) return [theft];
    return answered - grant.rotatedAt < SURELY_IN_GRACE ? [retry] : [retry, theft];
  },
  revoke: (state, { grant }) => [['ok', withGrant(state, grant, { revoked: true })]],
  revokeAccess: (state, { token }) => [
    ['ok', { ...state, revokedTokens: [...new Set([...state.revokedTokens, token])].sort() }],
  ],
  logout: (state, { session }) => [['ok', { ...state, sessions: { ...state.sessions, [session]: false } }]],
  disable: (state) => [
    [
      'ok',
      {
        ...state,
        enabled: false,
        sessions: mapValues(state.sessions, () => false),
        grants: mapValues(state.grants, (grant) => ({ ...grant, revoked: true })),
      },
    ],
  ],
  enable: (state) => [['ok', { ...state, enabled: true }]],
  introspect: (state, { grant, token }) => [
    [!isDead(state, state.grants[grant]) && !state.revokedTokens.includes(token), state],
  ],
};

/** An operation that got no answer may or may not have happened. A grant whose code never arrived is out of reach either way. */
function step(state, op) {
  const allowed = RULES[op.kind](state, op);
  if (op.result !== 'unknown') return allowed.filter(([result]) => result === op.result).map(([, next]) => next);
  return op.kind === 'login' || op.kind === 'authorize' ? [state] : [state, ...allowed.map(([, next]) => next)];
}

function inAnyOrder(state, ops) {
  if (ops.length === 0) return [state];
  return ops.flatMap((op, i) => step(state, op).flatMap((next) => inAnyOrder(next, ops.toSpliced(i, 1))));
}

/** The states that operations made at the same time can have led to. None means that no order explains their results. */
export function after(states, ops) {
  const next = states.flatMap((state) => inAnyOrder(state, ops));
  return [...new Map(next.map((state) => [JSON.stringify(state), state])).values()];
}

/** Drops what no later operation will touch, which keeps the number of possible states small. */
export function keepOnly(states, grants, tokens) {
  return after(
    states.map((state) => ({
      ...state,
      grants: Object.fromEntries(grants.map((id) => [id, state.grants[id]])),
      revokedTokens: state.revokedTokens.filter((token) => tokens.includes(token)),
    })),
    [],
  );
}
