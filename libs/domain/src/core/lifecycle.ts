import { accept, type Decision, refuse } from './decision.js';

/** What tenants, clients and users have in common. */
export interface Lifecycle {
  readonly status: 'active' | 'disabled' | 'deleted';
  /**
   * Rises whenever all access is ended. Sessions, grants and tokens note the epoch they were made in and are dead
   * under any other, so one event ends them all and enabling again revives none.
   */
  readonly epoch: number;
  readonly createdAt: number;
  readonly updatedAt: number;
}

export type Noun = 'Tenant' | 'Client' | 'User';
export type Transition = 'Disabled' | 'Enabled' | 'Deleted' | 'AccessRevoked';
export type LifecycleEvent<N extends Noun> = { [T in Transition]: { readonly type: `${N}${T}` } }[Transition];

export function born(previous: Lifecycle | undefined, at: number): Lifecycle {
  return { status: 'active', epoch: previous?.epoch ?? 0, createdAt: at, updatedAt: at };
}

export function evolveLifecycle<S extends Lifecycle>(state: S, { type }: LifecycleEvent<Noun>): S {
  if (type.endsWith('Enabled')) return { ...state, status: 'active' };
  const status = type.endsWith('Disabled') ? 'disabled' : type.endsWith('Deleted') ? 'deleted' : state.status;
  return { ...state, status, epoch: state.epoch + 1 };
}

export function exists<S extends { status: string }>(state: S | undefined): state is S {
  return state !== undefined && state.status !== 'deleted';
}

export function isActive<S extends Lifecycle>(state: S | undefined): state is S & { status: 'active' } {
  return state?.status === 'active';
}

export function transition<N extends Noun>(
  noun: N,
  state: Lifecycle | undefined,
  to: Transition,
): Decision<LifecycleEvent<N>> {
  if (!exists(state)) return refuse('not_found', `no such ${noun.toLowerCase()}`);
  if (to === 'Disabled' && state.status === 'disabled') return accept();
  if (to === 'Enabled' && state.status === 'active') return accept();
  return accept({ type: `${noun}${to}` } as LifecycleEvent<N>);
}
