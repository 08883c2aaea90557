import type { Feature } from '../runtime/feature.js';

export const auditFeature: Feature = { providers: [] };
