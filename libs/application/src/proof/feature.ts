import { SEALS } from '#domain/proof/seal';
import type { Feature } from '../runtime/feature.js';
import { KeyShredder } from './key-shredder.js';
import { LogExporter } from './log-exporter.js';
import { SealKey } from './seal-key.js';
import { Sealer } from './sealer.js';
import { SealingJob } from './sealing-job.js';

export const proofFeature: Feature = {
  providers: [SealKey, KeyShredder, Sealer, LogExporter],
  aggregates: [SEALS],
  jobs: [SealingJob],
  closed: [SealingJob],
};
