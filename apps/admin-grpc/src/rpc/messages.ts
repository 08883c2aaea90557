import type { Lifecycle } from '#domain/core/lifecycle';
import { SECOND } from '#domain/core/time';
import type { Timestamp } from '../generated/google/protobuf/timestamp.js';
import { State } from '../generated/grantlog/admin/v1/common.js';

export function toTimestamp(instant: number | null | undefined): Timestamp | undefined {
  return instant == null ? undefined : { seconds: Math.floor(instant / SECOND), nanos: (instant % SECOND) * 1e6 };
}

export function fromTimestamp(time: Timestamp | null | undefined): number | undefined {
  return time ? time.seconds * SECOND + Math.floor(time.nanos / 1e6) : undefined;
}

/** The fields with which every resource's message ends. */
export function lifecycleFields({ status, createdAt, updatedAt }: Omit<Lifecycle, 'epoch'>, etag: string) {
  return {
    state: status === 'active' ? State.STATE_ACTIVE : State.STATE_DISABLED,
    createTime: toTimestamp(createdAt),
    updateTime: toTimestamp(updatedAt),
    etag,
  };
}

type WithoutNulls<T> = { -readonly [K in keyof T]: T[K] extends readonly (infer I)[] ? I[] : NonNullable<T[K]> };

/** Settings as a message's fields, where null is unset. */
export function withoutNulls<T extends object>(settings: T): WithoutNulls<T> {
  return Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== null)) as WithoutNulls<T>;
}
