import { serve } from '#application/runtime/serve';
import { adminGrpc } from './admin-grpc.js';

await serve([adminGrpc]);
