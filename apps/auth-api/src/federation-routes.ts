import { AuthController } from './compat/auth.controller.js';
import type { Routes } from './http/routes.js';
import { ProviderTrips } from './provider/provider-trips.js';
import { ProviderController } from './provider/provider.controller.js';

/** Signing in through outside providers, and the routes of apps that were written for other servers. */
export const federationRoutes: Routes = {
  controllers: [ProviderController, AuthController],
  providers: [ProviderTrips],
};
