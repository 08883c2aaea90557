import { run } from './frame/run.js';
import { createProgram } from './program.js';

await run(createProgram());
