import type { DomainEvent } from '../../core/aggregate.js';

export type Category = 'sign_in' | 'token' | 'change' | 'ending' | 'warning' | 'alarm' | 'other';

/** Labels and their values, in the order to show them. A value that is empty is left out. */
export type Facts = Readonly<Record<string, string | false | null | undefined>>;

/** An event in words. */
export interface Telling {
  readonly category: Category;
  readonly summary: string;
  readonly facts?: Facts;
}

/** What to call the parties to an event. */
export interface Scene {
  readonly time: number;
  /** An email address or, for someone erased, "user" and an id. */
  readonly user: string;
  readonly client: string;
  /** What the event's stream is of, such as "client web" or "role editor". */
  readonly owner: string;
  /** The id in the stream's name. */
  readonly id: string;
  /** The fields that the event changed. */
  readonly changed: readonly string[];
}

/** Tellers for a union of events. A type with none is told by its name and its fields. */
export type Tellers<E extends DomainEvent> = {
  readonly [T in E['type']]?: (event: E & { type: T }, scene: Scene) => Telling;
};

export function accessFacts({ scopes, resources }: Record<'scopes' | 'resources', readonly string[]>): Facts {
  return { scope: scopes.join(' '), audience: resources.join(' ') };
}

export function told(category: Category, summary: string, facts?: Facts): Telling {
  return { category, summary, facts };
}
