import type { Feature } from '../runtime/feature.js';

export const proofFeature: Feature = { providers: [] };
