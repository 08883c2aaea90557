import { Metadata, type status, type StatusObject } from '@grpc/grpc-js';
import { fromJSON, type MessageTypeDefinition } from '@grpc/proto-loader';
import { LOADER } from './protos.js';

export interface FieldViolation {
  readonly field: string;
  readonly description: string;
}

export interface Details {
  /** Such as `STALE_ETAG`. */
  readonly reason: string;
  readonly violations?: readonly FieldViolation[];
  /** Seconds. */
  readonly retryAfter?: number;
}

export interface Failure extends Details {
  readonly code: status;
  readonly message: string;
}

const field = (id: number, type = 'string', rule?: 'repeated') => ({ id, type, rule });

/** The parts of google.rpc that are used, by their field numbers. */
const MESSAGES = fromJSON(
  {
    nested: {
      Status: { fields: { code: field(1, 'int32'), message: field(2), details: field(3, 'Any', 'repeated') } },
      Any: { fields: { typeUrl: field(1), value: field(2, 'bytes') } },
      ErrorInfo: { fields: { reason: field(1), domain: field(2) } },
      BadRequest: { fields: { fieldViolations: field(1, 'FieldViolation', 'repeated') } },
      FieldViolation: { fields: { field: field(1), description: field(2) } },
      RetryInfo: { fields: { retryDelay: field(1, 'Duration') } },
      Duration: { fields: { seconds: field(1, 'int64') } },
    },
  },
  LOADER,
) as unknown as {
  Status: MessageTypeDefinition<object, { details: { typeUrl: string; value: Buffer }[] }>;
  ErrorInfo: MessageTypeDefinition<object, { reason: string }>;
  BadRequest: MessageTypeDefinition<object, { fieldViolations: FieldViolation[] }>;
  RetryInfo: MessageTypeDefinition<object, { retryDelay: { seconds: number } }>;
};

type Kind = Exclude<keyof typeof MESSAGES, 'Status'>;

const TRAILER = 'grpc-status-details-bin';
const urlOf = (kind: Kind) => `type.googleapis.com/google.rpc.${kind}`;
const packed = (kind: Kind, value: object) => ({ typeUrl: urlOf(kind), value: MESSAGES[kind].serialize(value) });

// Clients drop a call whose trailers pass 8 KiB. The message is in them twice, once percent-encoded.
const MESSAGE_BYTES = 600;
const VIOLATION_BYTES = 3500;

function cut(text: string, bytes: number): string {
  return Buffer.byteLength(text) > bytes ? `${Buffer.from(text).toString('utf8', 0, bytes)}...` : text;
}

function firstThatFit(violations: readonly FieldViolation[]): FieldViolation[] {
  let room = VIOLATION_BYTES;
  return violations
    .slice(0, 100)
    .map(({ field, description }) => ({ field: cut(field, 300), description: cut(description, 300) }))
    .filter(({ field, description }) => (room -= Buffer.byteLength(field + description) + 8) >= 0);
}

export function toStatus({ code, reason, violations, retryAfter, ...failure }: Failure): StatusObject {
  const message = cut(failure.message, MESSAGE_BYTES);
  const details = [packed('ErrorInfo', { reason, domain: 'grantlog' })];
  if (violations) details.push(packed('BadRequest', { fieldViolations: firstThatFit(violations) }));
  if (retryAfter) details.push(packed('RetryInfo', { retryDelay: { seconds: retryAfter } }));
  const metadata = new Metadata();
  metadata.set(TRAILER, MESSAGES.Status.serialize({ code, message, details }));
  return { code, details: message, metadata };
}

/** For clients: what a failed call's trailers say. Nothing if the failure is gRPC's own. */
export function detailsOf(metadata: Metadata | undefined): Details | undefined {
  const [bytes] = metadata?.get(TRAILER) ?? [];
  if (!Buffer.isBuffer(bytes)) return undefined;
  const { details } = MESSAGES.Status.deserialize(bytes);
  const [info, bad, retry] = (['ErrorInfo', 'BadRequest', 'RetryInfo'] as const).map(
    (kind) => details.find(({ typeUrl }) => typeUrl === urlOf(kind))?.value,
  );
  return (
    info && {
      reason: MESSAGES.ErrorInfo.deserialize(info).reason,
      violations: bad && MESSAGES.BadRequest.deserialize(bad).fieldViolations,
      retryAfter: retry && MESSAGES.RetryInfo.deserialize(retry).retryDelay.seconds,
    }
  );
}
