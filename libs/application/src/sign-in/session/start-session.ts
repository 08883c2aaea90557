import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Authenticated, type Session, SESSIONS } from '#domain/session/session';
import { renewOrReplaceSession, startSession } from '#domain/session/start-session';
import { timeOrderedId } from '#platform/crypto/random';
import { Repository } from '#platform/repository/repository';
import { actingAs, type RequestContext } from '#platform/request/request-context';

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
  constructor(private readonly repository: Repository) {}

  async execute(command: StartSession): Promise<Session> {
    const session = await this.#start(command);
    // The link or code has bought a session, whose cookie leaves even with an error page.
    command.context.refunds?.splice(0);
    return session;
  }

  async #start({ context: anonymous, person, browserSessionId }: StartSession): Promise<Session> {
    const context = actingAs(anonymous, 'user', person.userId);
    if (browserSessionId) {
      const { state, events } = await this.repository.decide(context, SESSIONS, browserSessionId, (session, world) => {
        const decision = renewOrReplaceSession(session, person, world.view, world.now);
        // The browser has this session's cookie already, so a renewal counts even if its append is never answered.
        if (decision.events[0]?.type === 'SessionReauthenticated') context.refunds?.splice(0);
        return decision;
      });
      if (state && events[0]?.type === 'SessionReauthenticated') return state;
    }
    const { state } = await this.repository.change(context, SESSIONS, timeOrderedId(), (_none, { view }) =>
      startSession(person, view),
    );
    return state;
  }
}
