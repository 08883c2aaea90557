import { readFileSync } from 'node:fs';
import { eventTypesInSource } from './event-types.js';

test('docs/events.md names every event type', () => {
  const page = readFileSync(new URL('../../docs/events.md', import.meta.url), 'utf8');
  expect(eventTypesInSource().filter((type) => !page.includes(`\`${type}\``))).toEqual([]);
});
