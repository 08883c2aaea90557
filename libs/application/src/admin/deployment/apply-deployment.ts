import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { FileApplier } from '../../deployment/apply-file.js';
import { deploymentFile } from '../../deployment/deployment-file.js';
import { parse } from '../../shapes/parse.js';
import { AdminCommand } from '../caller.js';
import { parseJson } from '../fields.js';
import { Guards } from '../guards.js';
import { FileAuthority } from './file-authority.js';
import { FilePlanner, type Step } from './file-planner.js';

export class ApplyDeployment extends AdminCommand<{ contents: string; validateOnly: boolean }, Step[]> {}

export function isUnchanged({ created, fields }: Step): boolean {
  return !created && fields.length === 0;
}

@CommandHandler(ApplyDeployment)
export class ApplyDeploymentHandler implements ICommandHandler<ApplyDeployment> {
  constructor(
    private readonly authority: FileAuthority,
    private readonly planner: FilePlanner,
    private readonly applier: FileApplier,
    private readonly guards: Guards,
  ) {}

  async execute({ caller, request: { contents, validateOnly } }: ApplyDeployment): Promise<Step[]> {
    // The limit on a message's size is the limit on the text.
    const file = parse(deploymentFile, parseJson('contents', contents, Infinity));
    await this.authority.require(caller, file);
    await this.applier.check(caller.context, file);
    const steps = await this.planner.plan(caller, file);
    if (validateOnly) return steps;

    // The guards run again at each write, for what others have changed since the plan was made.
    await this.applier.apply(caller.context, file, {
      unchanged: new Set(steps.filter(isUnchanged).map(({ entry }) => entry)),
      confined: caller.tenant !== null,
      role: this.guards.role(caller),
      user: this.guards.user(caller),
      client: this.guards.client(caller),
      grants: this.guards.grants(caller),
    });
    return steps;
  }
}
