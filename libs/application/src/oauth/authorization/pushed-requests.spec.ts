import { Params } from '#platform/shapes/params';
import { PushedRequests } from './pushed-requests.js';

afterEach(() => jest.restoreAllMocks());

test('a request_uri lasts five minutes', async () => {
  const written = [];
  const store = { append: async (_stream, _revision, events) => written.push(...events), read: async () => written };
  const requests = new PushedRequests(store, { metadata: async (_context, { client }) => ({ version: 1, client }) });
  const clock = jest.spyOn(Date, 'now').mockReturnValue(0);
  const uri = await requests.push({}, 'app', new Params('state=abc'), []);

  clock.mockReturnValue(299_999);
  expect((await requests.read('app', uri)).params.get('state')).toBe('abc');
  clock.mockReturnValue(300_000);
  await expect(requests.read('app', uri)).rejects.toMatchObject({ code: 'invalid_request_uri' });
});
