import { createRequire } from 'node:module';

const { default: Sequencer } = createRequire(import.meta.resolve('jest'))('@jest/test-sequencer');

const isLong = ({ path }) => Number(/[\\/]test[\\/](reliability|limits)[\\/]/.test(path));

/** On a first run jest goes by file size, which would leave the longest suites to run alone at the end. */
export default class LongestFirst extends Sequencer {
  async sort(tests) {
    return (await super.sort(tests)).sort((a, b) => isLong(b) - isLong(a));
  }
}
