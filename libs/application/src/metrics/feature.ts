import type { Feature } from '../runtime/feature.js';
import { Metrics } from './metrics.js';

export const metricsFeature: Feature = { providers: [Metrics] };
