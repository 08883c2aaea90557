export * from './copy/copy-log.js';
export * from './errors.js';
export * from './event-log.js';
export * from './open.js';
