import type { Feature } from '../runtime/feature.js';
import { CloseVoidedSessions } from './close-voided-sessions.js';
import { DeliverLogouts } from './deliver-logouts.js';
import { LogoutSender } from './logout-sender.js';
import { SessionListeners } from './session-listeners.js';

export const backchannelFeature: Feature = {
  providers: [SessionListeners, LogoutSender],
  jobs: [DeliverLogouts, CloseVoidedSessions],
};
