import type { Routes } from './http/routes.js';

export const federationRoutes: Routes = { controllers: [] };
