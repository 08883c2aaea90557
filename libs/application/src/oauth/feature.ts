import type { Feature } from '../runtime/feature.js';

export const oauthFeature: Feature = { providers: [] };
