import type { Feature } from '../runtime/feature.js';

export const signInFeature: Feature = { providers: [] };
