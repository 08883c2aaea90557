import { USERS } from '#domain/user/user';
import type { Feature } from '../runtime/feature.js';
import { Users } from './users.js';

export const userFeature: Feature = {
  providers: [Users],
  aggregates: [USERS],
};
