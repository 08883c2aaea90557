import type { Feature } from '../runtime/feature.js';

export const adminFeature: Feature = { providers: [] };
