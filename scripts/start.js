import { ready } from './ready.js';

ready();
// In this process, so that a signal sent to it reaches the server.
process.argv.splice(2, 0, 'serve');
await import('../bin/grantlog.js');
