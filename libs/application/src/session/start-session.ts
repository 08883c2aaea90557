import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { v7 as timeOrderedId } from 'uuid';
import { accept } from '#domain/core/decision';
import { SECOND } from '#domain/core/time';
import {
  type Authenticated,
  endSession,
  isLive,
  type Session,
  type SessionEvent,
  SESSIONS,
} from '#domain/session/session';
import { tenantByKey } from '#domain/tenant/tenant';
import { lostStanding } from '#domain/token/standing';
import { LiveModel } from '../read-model/live-model.js';
import { Refused } from '../store/refused.js';
import { Repository } from '../store/repository.js';
import { actingAs, type RequestContext } from '../store/request-context.js';

/** Signs a person in. The browser's session goes on if it is theirs, and is ended if it is someone else's. */
export class StartSession extends Command<Session> {
  constructor(
    readonly context: RequestContext,
    readonly person: Authenticated,
    readonly browserSessionId: string | undefined,
  ) {
    super();
  }
}

@CommandHandler(StartSession)
export class StartSessionHandler implements ICommandHandler<StartSession> {
  constructor(
    private readonly model: LiveModel,
    private readonly repository: Repository,
  ) {}

  async execute({ context: anonymous, person, browserSessionId }: StartSession): Promise<Session> {
    const context = actingAs(anonymous, 'user', person.userId);
    const view = await this.model.current(context);
    const tenant = tenantByKey(view, person.tenant);
    if (!tenant || lostStanding(person, view))
      throw new Refused('access_denied', 'This account can no longer sign in.');
    const expiresAt = person.authentication.at + tenant.settings.sessionLifetime * SECOND;

    if (browserSessionId) {
      const { state, events } = await this.repository.decide(
        context,
        SESSIONS,
        browserSessionId,
        (session, { now }) => {
          if (!isLive(session, view, now)) return accept();
          if (session.userId !== person.userId) return endSession(session, 'replaced');
          return accept<SessionEvent>({
            type: 'SessionReauthenticated',
            authentication: person.authentication,
            expiresAt,
          });
        },
      );
      if (state && events[0]?.type === 'SessionReauthenticated') return state;
    }
    const { state } = await this.repository.change(context, SESSIONS, timeOrderedId(), () =>
      accept({ type: 'SessionStarted', ...person, expiresAt }),
    );
    return state;
  }
}
