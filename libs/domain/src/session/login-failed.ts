import type { Counted } from '../core/counted.js';

export interface LoginFailed extends Counted {
  readonly type: 'LoginFailed';
  readonly reason: 'unknown_user' | 'wrong_password' | 'user_disabled';
}
