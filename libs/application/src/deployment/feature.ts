import { DEPLOYMENT } from '#domain/deployment/deployment';
import { ROLES } from '#domain/role/role';
import { TENANTS } from '#domain/tenant/tenant';
import type { Feature } from '../runtime/feature.js';
import { FileApplier } from './apply-file.js';
import { Demo } from './demo.js';
import { StartUpFile } from './start-up-file.js';

export const deploymentFeature: Feature = {
  providers: [FileApplier, StartUpFile, Demo],
  aggregates: [DEPLOYMENT, TENANTS, ROLES],
};
