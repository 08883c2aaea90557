import type { Feature } from '../runtime/feature.js';
import { AuditIndex } from './index/audit-index.js';

export const auditFeature: Feature = { providers: [AuditIndex], closed: [AuditIndex] };
