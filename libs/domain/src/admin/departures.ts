import { CLIENTS } from '../client/client.js';
import { type Aggregate, streamOf, unknownEvent } from '../core/aggregate.js';
import { accept, type Decision, refuse } from '../core/decision.js';
import { SECOND } from '../core/time.js';

/** Announces one append, to the client's stream at `revision`, after which it is no administrator. */
export interface AdministratorLeaving {
  readonly type: 'AdministratorLeaving';
  readonly clientId: string;
  readonly revision: number;
}

export interface Departures {
  readonly recent: readonly { readonly clientId: string; readonly revision: number; readonly lapsesAt: number }[];
}

/** Far longer than a writer keeps trying to append. */
const LIFETIME = 30 * SECOND;

export const LAST_ADMINISTRATOR =
  'this would leave the deployment with no administrator; first give another client the role and scope grantlog:admin';

/** No transaction spans two clients' streams, so those who would each leave the other as the last one meet here. */
export const DEPARTURES: Aggregate<Departures, AdministratorLeaving> = {
  category: 'administrators',
  version: 1,
  evolve(state, event, { at }) {
    if (event.type !== 'AdministratorLeaving') return unknownEvent(event as never);
    const others = (state?.recent ?? []).filter(({ lapsesAt }) => at < lapsesAt);
    return { recent: [...others, { clientId: event.clientId, revision: event.revision, lapsesAt: at + LIFETIME }] };
  },
};

export function leave(
  departures: Departures | undefined,
  leaver: Omit<AdministratorLeaving, 'type'>,
  administrators: readonly string[],
  world: { revisionOf(stream: string): number },
  now: number,
): Decision<AdministratorLeaving> {
  // Once a stream has moved on, either the departure shows in its state or that append can no longer succeed.
  const leaving = (departures?.recent ?? [])
    .filter(
      ({ clientId, revision, lapsesAt }) =>
        now < lapsesAt && world.revisionOf(streamOf(CLIENTS, clientId)) === revision,
    )
    .map(({ clientId }) => clientId);
  return administrators.some((id) => id !== leaver.clientId && !leaving.includes(id))
    ? accept({ type: 'AdministratorLeaving', ...leaver })
    : refuse('failed_precondition', LAST_ADMINISTRATOR);
}
