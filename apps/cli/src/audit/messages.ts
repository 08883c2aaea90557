// The messages of audit.proto, as the connection decodes them.

export interface Fact {
  readonly label: string;
  readonly value: string;
}

export interface AuditEvent {
  readonly position: string;
  readonly time: string;
  readonly type: string;
  readonly summary: string;
  readonly category: string;
  readonly actor: { readonly kind: string; readonly id: string; readonly email: string };
  readonly address: string;
  readonly user_agent: string;
  readonly tenant: string;
  readonly client: string;
  readonly subject: string;
  readonly subject_email: string;
  readonly session: string;
  readonly grant: string;
  readonly jti: string;
  readonly reason: string;
  readonly facts: readonly Fact[];
  /** `before` and `after` are JSON text, like `data`. */
  readonly changes: readonly { readonly field: string; readonly before: string; readonly after: string }[];
  readonly data: string;
  readonly request_id: string;
}

export interface Subject {
  readonly kind: string;
  readonly id: string;
  readonly title: string;
  readonly facts: readonly Fact[];
}

export interface Verdict {
  readonly time: string;
  readonly active: boolean;
  readonly explanation: string;
  readonly end_time?: string;
  readonly end_event?: AuditEvent;
}

export interface Heading {
  readonly subject?: Subject;
  readonly verdict?: Verdict;
}

export interface EventPage extends Heading {
  readonly events: readonly AuditEvent[];
  readonly next_page_token: string;
}

const parse = (text: string): unknown => JSON.parse(text);

/** With the fields that travel as JSON text made plain. */
export function plainEvent(event: AuditEvent | undefined) {
  const changes = event?.changes.map(({ field, before, after }) => ({
    field,
    before: parse(before),
    after: parse(after),
  }));
  return event && { ...event, changes, data: parse(event.data) };
}

export function plainVerdict(verdict: Verdict | undefined) {
  return verdict && { ...verdict, end_event: plainEvent(verdict.end_event) };
}
