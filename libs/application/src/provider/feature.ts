import type { Feature } from '../runtime/feature.js';

export const providerFeature: Feature = { providers: [] };
