import { serve } from '#application/runtime/serve';
import { authApi } from './auth-api.js';

await serve([authApi]);
