import { Grantlog } from '../support/grantlog.js';
import { App } from '../support/oauth.js';
import { Load } from './load.js';
import { randomFrom } from './random.js';

test('fifty times kill -9 under load loses nothing that was acknowledged', async () => {
  const server = await Grantlog.start({ args: ['--only', 'auth-api'] });
  const spa = new App(server, 'spa');
  const load = new Load(server, [await spa.signIn(), await spa.signIn(), await spa.signIn()]);
  const random = randomFrom(1);
  for (let cycle = 0; cycle < 50; cycle++) {
    await load.during(1 + random(120), () => server.kill());
    await server.start();
  }
  await load.expectNothingLost();
}, 480_000);
