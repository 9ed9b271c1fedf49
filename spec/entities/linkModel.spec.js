import { beforeEach, expect } from 'vitest';
import { createForum, forumTypes, targetOf, toActions } from '../support/forum';
import { liveTracker } from '../support/tracker';
import { captureConsole } from '../support/values';
import { itHoldsForSeeds } from '../transport/simulation/seeds';

// SIMULATION_RUNS sets the number of runs, and SIMULATION_SEED the first.

beforeEach(() => void captureConsole());

const TYPES = Object.keys(forumTypes);
const fieldsOf = (type) => Object.keys(forumTypes[type].links);
const sorted = (value) =>
  [value ?? []]
    .flat()
    .map((it) => it.id ?? it)
    .sort((a, b) => a - b);
const takeAny = (random, list) => list.splice(random.below(list.length), 1)[0];

/** Each link between two cached entities, once from each side. */
function linksIn(app) {
  return TYPES.flatMap((type) =>
    app.selectors
      .makeListSelector(type)(app.getState())
      .flatMap((entity) => [
        `${type} ${entity.id}`,
        ...fieldsOf(type).flatMap((field) =>
          sorted(entity[field]).map(
            (id) => `${type} ${entity.id} > ${targetOf(type, field)} ${id}`,
          ),
        ),
      ]),
  ).sort();
}

function expectInStep(app) {
  const links = linksIn(app).filter((it) => it.includes('>'));
  const reversed = links.map((link) => link.split(' > ').reverse().join(' > '));
  expect(reversed.sort(), `in step: ${links}`).toEqual(links);
}

itHoldsForSeeds('links and cascades come out the same in any order of arrival', async (random) => {
  const forum = createForum(random);
  const [inOrder, shuffled] = [0, 1].map(() => liveTracker({ types: forumTypes }));
  const late = [];
  for (const app of [inOrder, shuffled]) app.receive({ key: 'other', data: 1 });

  for (let step = 0; step < 14; step++) {
    const change = forum.randomChange();
    // Nobody tells of the other changes, so answers disagree with the ones before.
    if (change.verb !== 'delete') forum.apply(change);
    else if (forum.apply(change)) {
      for (const app of [inOrder, shuffled]) app.remove({ [change.type]: change.id });
      // Pushes with no request between them share an order, and would only be doubted.
      inOrder.invalidate({ key: 'none' });
    }

    const shape = random.pick(TYPES);
    const id = random.pick(forum.ids(shape));
    if (id === undefined) continue;
    const data = forum.render(shape, id);
    inOrder.receive({ shape, data });
    if (random.chance(0.25)) shuffled.receive({ shape, data });
    else {
      shuffled.load({ key: `${step}`, shape, request: data });
      late.push(shuffled.calls.at(-1));
    }
    while (late.length > 0 && random.chance(0.3)) await answerAny();
  }
  async function answerAny() {
    const call = takeAny(random, late);
    await call.answer(call.request);
  }

  while (late.length > 0) await answerAny();
  expectInStep(shuffled);
  // A cascade that took too much cannot give the fields back, so it has everything fetched again.
  if ([inOrder, shuffled].some((app) => app.result('other').stale)) return;
  const [links, expected] = [shuffled, inOrder].map(linksIn);
  expect(links.filter((it) => !expected.includes(it)).join(), 'extra').toBe('');
  expect(expected.filter((it) => !links.includes(it)).join(), 'missing').toBe('');
});

itHoldsForSeeds('once all is quiet, no fresh link differs from the server', async (random) => {
  const forum = createForum(random);
  const app = liveTracker({ types: forumTypes });
  const screens = new Map();
  const [sent, served] = [[], []];
  let taken = 0;
  let isWriting = false;
  let nextPage = 0;

  function serve(call) {
    const { change, type, id, page } = call.request;
    if (change)
      return forum.apply(change) ? () => call.answer(null) : () => call.refuse({ status: 404 });
    if (type && !forum.has(type, id)) return () => call.refuse({ status: 404 });
    const onPage = forum.ids('Post').filter((it) => Math.floor(it / 3) === page);
    const data = type
      ? forum.render(type, id, 2, fieldsOf(type))
      : onPage.map((it) => forum.render('Post', it, 2, ['topic']));
    return () => call.answer(data);
  }

  const moves = {
    show() {
      const type = random.pick(TYPES);
      const request = { type, id: random.pick(forum.ids(type)) };
      const key = `${type} ${request.id}`;
      screens.set(key, request);
      app.load({ key, shape: type, request, force: true });
    },
    more() {
      if (app.result('posts').status === 'loading') return;
      app.load({ key: 'posts', shape: ['Post'], request: { page: nextPage++ }, append: true });
    },
    // One change at a time is under way, so that the app hears of them in the server's order.
    write() {
      const change = forum.randomChange();
      if (isWriting || Object.values(change).includes(undefined)) return;
      isWriting = true;
      const optimistic = toActions(random, app.actions, change);
      app.mutate({ request: { change }, optimistic }).then(() => (isWriting = false));
    },
    push() {
      const change = forum.randomChange();
      if (isWriting || !forum.apply(change)) return;
      toActions(random, app.actions, change).forEach(app.dispatch);
    },
    serve: () => sent.length > 0 && served.push(serve(takeAny(random, sent))),
    arrive: () => served.length > 0 && takeAny(random, served)(),
  };

  async function play(names) {
    await moves[random.pick(names)]();
    sent.push(...app.calls.slice(taken, (taken = app.calls.length)));
  }

  for (let step = 0; step < 40; step++) await play([...Object.keys(moves), 'show', 'serve']);
  expectInStep(app);
  while (sent.length + served.length > 0) await play(['serve', 'arrive']);
  expectInStep(app);

  const fresh = (key) => {
    const { data, status, stale } = app.result(key);
    return status === 'complete' && !stale ? data : undefined;
  };
  for (const [key, { type, id }] of screens) {
    const entity = fresh(key);
    if (entity === undefined) continue;
    expect(!!entity, `${key} exists`).toBe(forum.has(type, id));
    // A push may name an entity that was never fetched, which only a view shows.
    const row = app.selectors.makeEntitySelector(type, { include: {} })(app.getState(), id);
    for (const field of entity ? fieldsOf(type) : []) {
      expect(sorted(row[field]), `${key}.${field}`).toEqual(sorted(forum.linked(field, id)));
    }
  }
  for (const { id, topic } of fresh('posts') ?? []) {
    expect(forum.has('Post', id), `Post ${id} exists`).toBe(true);
    // A push may name a topic that was never fetched.
    if (topic !== undefined) expect(topic?.id, `Post ${id}.topic`).toBe(forum.linked('topic', id));
  }
});
