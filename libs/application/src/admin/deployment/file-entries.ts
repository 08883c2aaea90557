import type { Problem } from '#domain/core/decision';
import type { DeploymentFile } from '../../deployment/deployment-file.js';
import { InvalidInput } from '../../shapes/parse.js';
import { isRefused } from '../../store/refused.js';

export type Path = Problem['path'];

export interface Located<T> {
  readonly entry: T;
  readonly path: Path;
}

export interface InTenant<T> extends Located<T> {
  readonly tenantId: string;
}

/** A file's entries by kind, each with its place. */
export function entriesOf(file: DeploymentFile) {
  const { tenants, clients, ...settings } = file;
  const inTenants = <K extends 'roles' | 'users' | 'providers'>(kind: K) =>
    tenants.flatMap((tenant, i) =>
      tenant[kind].map((entry, j): InTenant<(typeof tenant)[K][number]> => ({
        entry,
        tenantId: tenant.id,
        path: ['tenants', i, kind, j],
      })),
    );
  return {
    tenants: tenants.map((entry, i) => ({ entry, path: ['tenants', i] as Path })),
    roles: inTenants('roles'),
    providers: inTenants('providers'),
    users: inTenants('users'),
    clients: clients.map((entry, i) => ({ entry, path: ['clients', i] as Path })),
    settings,
  };
}

/** Makes a refusal say which entry it is about. */
export async function about<T>(path: Path, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!isRefused(error) || error.retryAfter) throw error;
    const problems =
      error instanceof InvalidInput ? error.problems : [{ path: [], message: `is refused: ${error.message}` }];
    throw new InvalidInput(
      problems.map((problem) => ({ ...problem, path: [...path, ...problem.path] })),
      error.code,
    );
  }
}
