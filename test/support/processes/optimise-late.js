import { setFlagsFromString } from 'node:v8';

/**
 * Has V8 optimise only code that is ten times hotter than usual. Little in a test runs long enough to repay the compiler,
 * which otherwise takes a quarter of the processor time. Call it once any cached code is loaded, as that is tied to the flags.
 */
export function optimiseLate() {
  const isNode20 = process.versions.node.startsWith('20.');
  setFlagsFromString(isNode20 ? '--interrupt-budget=1320000' : '--invocation-count-for-turbofan=30000');
}
