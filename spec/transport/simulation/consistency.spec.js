import { manualClock } from 'redux-strata/testing';
import { expect } from 'vitest';
import { network } from '../../persist/support/app';
import { stubPage } from '../../support/page';
import { forumApp, screens } from './forumApp';
import { forumServer, forumTypes } from './forumServer';
import { itHoldsForSeeds } from './seeds';

/** A write by somebody else, of which the app hears by a push. */
function foreignWrite(random, server) {
  const [topic, post] = ['Topic', 'Post'].map((type) => random.pick(server.ids(type)));
  const text = `Theirs ${random.below(100)}`;
  return random.pick([
    { verb: 'create', type: 'Topic', fields: { text, tags: [] } },
    { verb: 'create', type: 'Post', fields: { text, topic: topic ?? 0, author: 1 } },
    { verb: 'edit', type: 'Topic', id: topic, fields: { text } },
    { verb: 'edit', type: 'Post', id: post, fields: { topic: topic ?? 0 } },
    { verb: random.pick(['tag', 'untag']), type: 'Topic', id: topic, tag: 1 + random.below(2) },
    { verb: 'delete', type: 'Post', id: post },
    { verb: 'delete', type: 'Topic', id: topic },
  ]);
}

/** Pushes that lag must tell of the app's own writes too, or an old one could be the last word. */
const PUSHES = ['none', 'instant', 'lagging', 'echoes', 'invalidations', 'instant', 'lagging'];

async function simulate(random, seed) {
  const page = stubPage();
  const clock = manualClock(1000);
  const online = network();
  const isIdempotent = seed % 4 > 0;
  const pushes = PUSHES[seed % PUSHES.length];
  let isFaulty = seed % 5 > 0;
  let lastPush = 0;
  let reads = 0;

  const log = process.env.SIMULATION_LOG
    ? (...parts) => console.log(clock.now(), ...parts.map((it) => JSON.stringify(it)))
    : () => {};
  const hear = (change) => (log('push', change), app.hear(change));
  const server = forumServer(random, (change) => {
    if (pushes === 'instant' && !change.isOwn) hear(change);
    if (pushes === 'echoes') hear(change);
    if (pushes === 'invalidations') app.doubt(change, random.chance(0.7));
    if (pushes !== 'lagging') return;
    lastPush = Math.max(lastPush + 1, clock.now() + random.below(300));
    clock.schedule(() => hear(change), lastPush - clock.now());
  });

  const sometimes = (odds) => isFaulty && random.chance(odds);
  const travel = () =>
    new Promise((done) => clock.schedule(done, random.below(random.chance(0.25) ? 900 : 60)));

  async function send(request, { idempotencyKey }) {
    log('sent', request);
    if (!request.verb && !request.after) reads++;
    expect(JSON.stringify(request), 'no temporary id is sent').not.toContain('tmp_');
    await travel();
    if (sometimes(0.08)) throw random.pick([{ lost: true }, { status: 429 }, { status: 502 }]);
    const { status, data } = server.handle(request, isIdempotent ? idempotencyKey : undefined);
    log('served', request);
    await travel();
    if (sometimes(0.08) || !online.isOnline()) throw (log('lost', request), { lost: true });
    log('answered', request, status ?? data);
    if (status) throw { status };
    return data;
  }
  send.isRepeatable = ({ verb }) => isIdempotent || !verb;

  const failures = [];
  const onWriteError = (error) => failures.push(error);
  const app = forumApp(random, { clock, online, send, onWriteError });
  app.show(screens[0]);

  for (let step = 0; step < 30; step++) {
    const roll = random.next();
    if (roll < 0.35) app.write(step);
    else if (roll < 0.6) app.show(random.pick(screens), random.chance(0.4));
    else if (roll < 0.75) app.loadMore();
    else if (roll < 0.8) app.shown.delete(random.pick(screens));
    else if (roll < 0.84) online.set(!online.isOnline());
    else if (roll < 0.87) random.pick([page.hide, page.show])();
    else if (pushes !== 'none') server.handle(foreignWrite(random, server));
    await clock.advance(random.pick([0, 0, 5, 30, 150, 600]));
  }

  isFaulty = false;
  await online.set(true);
  for (let waits = 0; waits < 60 && app.pending() > 0; waits++) await clock.advance(2000);
  page.show();
  await clock.advance(seed % 2 ? 15_000 : 40_000);

  if (seed % 6 === 0) {
    // Twenty seconds of typing, by the app and by others, in a page that may be hidden.
    const isHidden = seed % 4 === 0;
    if (isHidden) page.hide();
    reads = 0;
    for (let step = 30; step < 130; step++) {
      if (pushes === 'none' || step % 2) app.type(step);
      else server.handle(foreignWrite(random, server));
      await clock.advance(200);
    }
    // A second of calm ends a back-off, so allow each screen a read a second.
    expect(reads, 'reads are bounded').toBeLessThanOrEqual(isHidden ? 0 : 20 * screens.length);
    for (let waits = 0; waits < 60 && app.pending() > 0; waits++) await clock.advance(2000);
    page.show();
    await clock.advance(20_000);
  }
  reads = 0;
  await clock.advance(15_000);
  expect(reads, 'the requests come to an end').toBe(0);

  expect(app.pending(), 'every write settles').toBe(0);
  expect(failures.filter(({ message }) => message.includes('no temporary id'))).toEqual([]);
  expect(server.applied, 'each write is applied at most once').toEqual([
    ...new Set(server.applied),
  ]);
  expect(JSON.stringify(app.store.getState().cache.records)).not.toContain('tmp_');
  for (const screen of screens) checkScreen(server, app, screen);
}

const sorted = (ids) => [ids].flat().sort((a, b) => b - a);

function checkScreen(server, app, screen) {
  const { key, request } = screen;
  const { data, status, stale } = app.result(key);
  expect(status, `${key} comes to rest`).not.toBe('loading');
  if (status !== 'complete') return;
  if (app.shown.has(screen)) expect(stale, `${key} is in use, so it is fetched again`).toBe(false);
  if (stale) return;

  const checkText = (type, id, entity) =>
    expect(entity?.text, `the text of ${type} ${id}`).toBe(server.flat(type, id)?.text);

  if (key === 'feed') {
    const ids = sorted(data.items.map(({ id }) => id));
    // A row that the app put in itself may lie beyond the cursor.
    const due = server.newestFirst().filter((id) => id >= (data.next ?? 0) || ids.includes(id));
    expect(ids, `the feed has no hole up to ${data.next}`).toEqual(due);
    for (const topic of data.items) checkText('Topic', topic.id, topic);
    return;
  }

  const { type, id, required } = request;
  checkText(type, id, data);
  for (const field of data ? required : []) {
    const [shown, truth] = [app.row(type, id), server.flat(type, id)];
    expect(sorted(shown[field]), `${key}.${field}`).toEqual(sorted(truth[field]));
    const [target] = [forumTypes[type].links[field]].flat();
    for (const it of [data[field] ?? []].flat()) checkText(target, it.id, it);
  }
}

itHoldsForSeeds('shows nothing as fresh that differs from the server, once all is quiet', simulate);
