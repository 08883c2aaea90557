import { HOUR, SECOND } from '../core/time.js';

/** A client with a back-channel logout URI that signed in through a session. */
export interface LogoutListener {
  readonly clientId: string;
  /** So that a later client of the same id hears nothing of this one's people. */
  readonly clientLife: number;
  readonly attempts: number;
  /** No attempt may start before this. */
  readonly dueAt: number;
}

export type LogoutListenerEvent =
  | { readonly type: 'SessionJoined'; readonly clientId: string; readonly clientLife: number }
  | {
      readonly type: 'LogoutDeliveryStarted';
      readonly clientId: string;
      readonly attempt: number;
      readonly jti: string;
    }
  | { readonly type: 'LogoutDelivered'; readonly clientId: string; readonly attempt: number }
  | {
      readonly type: 'LogoutDeliveryFailed';
      readonly clientId: string;
      readonly attempt: number;
      readonly cause: string;
      /** Null where it is given up. */
      readonly retryAt: number | null;
    };

/** A node that starts an attempt has this long to record its result, before any node may start the next. */
export const ATTEMPT_LEASE = 10 * SECOND;

/** With `retryAt`'s pauses, about a day. */
const MAX_ATTEMPTS = 36;

export function retryAt(attempt: number, now: number): number | null {
  return attempt < MAX_ATTEMPTS ? now + Math.min(2 ** (attempt - 1) * SECOND, HOUR) : null;
}

export function evolveListeners(
  listeners: readonly LogoutListener[],
  event: LogoutListenerEvent,
  at: number,
): LogoutListener[] {
  const { clientId } = event;
  const others = listeners.filter((listener) => listener.clientId !== clientId);
  const changed = (changes: Partial<LogoutListener>) =>
    listeners.map((listener) => (listener.clientId === clientId ? { ...listener, ...changes } : listener));

  switch (event.type) {
    case 'SessionJoined':
      return [...others, { clientId, clientLife: event.clientLife, attempts: 0, dueAt: 0 }];
    case 'LogoutDeliveryStarted':
      return changed({ attempts: event.attempt, dueAt: at + ATTEMPT_LEASE });
    case 'LogoutDelivered':
      return others;
    case 'LogoutDeliveryFailed':
      return event.retryAt === null ? others : changed({ dueAt: event.retryAt });
  }
}
