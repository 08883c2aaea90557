import { printJson, printList, printRecord } from './output.js';

async function printed(print) {
  let text = '';
  const spy = jest.spyOn(process.stdout, 'write').mockImplementation((chunk) => Boolean((text += chunk)));
  await print().finally(() => spy.mockRestore());
  return text;
}

const HOSTILE = 'a\u001b[2J\nb\u009b\u202e';

test('a table lines up wide and combining characters, and marks what is empty', async () => {
  const rows = [
    { name: '山田', roles: ['a', 'b'] },
    { name: 'Jose\u0301 M', roles: [] },
  ];
  const table = await printed(() => printList({}, rows, { name: (row) => row.name, roles: (row) => row.roles }));
  expect(table).toBe('NAME    ROLES\n山田    a, b\nJose\u0301 M  -\n');
});

test('control characters in a table or a record are shown, not obeyed', async () => {
  const shown = String.raw`a\u001b[2J\u000ab\u009b\u202e`;
  expect(await printed(() => printList({}, [HOSTILE], { name: (row) => row }))).toBe(`NAME\n${shown}\n`);
  expect(await printed(() => printRecord({}, { [HOSTILE]: HOSTILE }))).toBe(`${shown}:  ${shown}\n`);
});

test('JSON holds no raw control character, and reads back as it was', async () => {
  const text = await printed(() => printJson({ name: HOSTILE }, { oneLine: true }));
  expect(text).toMatch(/^[ -~]+\n$/);
  expect(JSON.parse(text)).toEqual({ name: HOSTILE });
});

test('a record has a line for each value and list entry, and none for what is unset', async () => {
  const record = { id: 'web', logo: '', on: false, uris: ['a', 'b'], profile: { name: 'Ada' } };
  expect((await printed(() => printRecord({}, record))).split('\n')).toEqual([
    'id:            web',
    'on:            no',
    'uris:          a',
    '               b',
    'profile.name:  Ada',
    '',
  ]);
});
