#!/usr/bin/env node
import module from 'node:module';

// Node 22 and later can keep compiled code, which shortens every later start.
module.enableCompileCache?.();
await import('../dist/apps/cli/src/main.js');
