import type { Counted } from '../core/counted.js';

/** A caller with a live token asked the admin API for something that it may not do. */
export interface AdminRequestRefused extends Counted {
  readonly type: 'AdminRequestRefused';
  readonly rpc: string;
  readonly cause: 'token' | 'ability' | 'escalation';
  /** The ability that the caller lacked. */
  readonly ability?: string;
  /** The id of the tenant that it was needed for; null for every tenant. */
  readonly target?: string | null;
}
