import { manualClock } from 'redux-strata/testing';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { actions, loadList, openApp, rename, settle } from '../../persist/support/app';
import { browser, intercepted } from '../../persist/support/storage';
import { createScene, serialsIn } from './accountsScene';
import { ACCOUNTS } from './accountsServer';
import { seeded } from './random';
import { itHoldsForSeeds } from './seeds';

// A create warns when its list has yet to load, as it has after each change of account.
beforeEach(() => void vi.spyOn(console, 'warn').mockImplementation(() => {}));
afterEach(() => void (vi.unstubAllGlobals(), vi.restoreAllMocks()));

/** Has two tabs used at random, and gives what is open in the end. */
async function play(random, scene) {
  const { clock, server, online } = scene.world;
  const anyone = () => random.pick([...ACCOUNTS, ACCOUNTS[0]]);
  const tabs = [scene.open(ACCOUNTS[0]), scene.open(anyone())];

  for (let step = 0; step < 45; step++) {
    const index = random.below(2);
    const page = tabs[index];
    const session = page?.session();
    const roll = random.next();
    if (!page) tabs[index] = roll < 0.3 ? scene.open(anyone()) : undefined;
    else if (roll < 0.45 && session) scene.write(page);
    else if (roll < 0.45)
      scene.signIn(page, random.chance(0.6) ? (page.account ?? anyone()) : anyone());
    else if (roll < 0.55) scene.signIn(page, anyone());
    else if (roll < 0.59) scene.signIn(page, undefined);
    else if (roll < 0.64) server.endSession(session?.token);
    else if (roll < 0.67) {
      if (session) scene.logOut(page);
    } else if (roll < 0.76) {
      scene.close(page);
      tabs[index] = scene.open(random.pick([session?.user, session?.user, anyone(), undefined]));
    } else if (roll < 0.81) tabs[index] = void scene.close(page);
    else if (roll < 0.9) online.set(!online.isOnline());
    else if (roll < 0.95) page.dispatch(loadList({ force: true }));
    // Now and then the next step comes in the same tick, or only a few promises later.
    if (random.chance(0.25)) for (let ticks = random.below(40); ticks > 0; ticks--) await null;
    else await clock.advance(random.pick([0, 5, 30, 150, 600, 2500]));
  }

  scene.world.isFaulty = false;
  await online.set(true);
  const pages = tabs.map((page) => page ?? scene.open(anyone()));
  for (const page of pages) scene.signIn(page, page.account ?? anyone());
  return pages;
}

async function untilQuiet(clock, pages) {
  await clock.advance(6000);
  for (let waits = 0; waits < 60 && pages.some((page) => page.writes().length); waits++)
    await clock.advance(2000);
  await clock.advance(4000);
}

async function simulate(random, seed, { syncs = seed % 3 > 0, ...overrides } = {}) {
  const options = { namesAccount: true, waitsForSignIn: seed % 2 === 0, syncs, ...overrides };
  const scene = createScene(random, options);
  const { clock, storage, errors } = scene.world;
  const pages = await play(random, scene);
  try {
    await untilQuiet(clock, pages);
    await checkAgreement(scene, pages, overrides.mustFollow ?? syncs);
    // Each account comes back for what it left.
    for (const account of ACCOUNTS) {
      scene.signIn(pages[0], account);
      await untilQuiet(clock, pages);
    }
  } finally {
    pages.forEach(scene.close);
  }

  if (scene.faults.size > 0) throw new Error([...scene.faults].join(', and '));
  checkDelivery(scene);
  checkOrder(scene);
  expect(errors).toEqual([]);
  const queues = [...storage.items].filter(([key]) => key.includes(':queue:'));
  expect(serialsIn(queues.join()), 'storage ends with no writes').toEqual([]);
  for (const page of pages) expect(page.writes(), 'every queue ends empty').toEqual([]);
}

/** A load that is not forced fetches only what is stale. Tabs that do not follow need force. */
async function checkAgreement({ world: { clock, server }, writes, faults }, pages, follows) {
  const titles = (issues) => `${issues?.map(({ id, title }) => `${id}: ${title}`).sort()}`;
  // A write that was on its way at a reset may land after the next load.
  const late = server.applied.filter(({ serial }, at) => writes[serial].reset?.appliedBefore <= at);
  for (const { dispatch, account } of pages)
    dispatch(loadList({ force: !follows || late.some((it) => it.account === account) }));
  await clock.advance(4000);
  if (pages.some(({ result, account }) => titles(result().data) !== titles(server.list(account))))
    faults.add('a page that is not stale disagrees with the server');
}

function checkDelivery({ world: { server, failed }, writes }) {
  const serials = server.applied.map(({ serial }) => serial);
  expect(serials, 'each write is applied at most once').toEqual([...new Set(serials)]);
  for (const { serial, account } of server.applied)
    expect(account, `the account of write ${serial}`).toBe(writes[serial].account);

  for (const { serial, id, isRefused, reset, mayBeLost } of writes) {
    if (serials.includes(serial) || reset || mayBeLost) continue;
    const failure = failed.get(serial);
    const create = typeof id === 'string' && writes.find((it) => it.id === id);
    const isOrphan = create && create.serial !== serial && !serials.includes(create.serial);
    const reasons = [isRefused && 422, isOrphan && 'dependency-failed'].filter(Boolean);
    expect(reasons, `write ${serial} was lost`).toContain(failure?.status ?? failure?.code);
  }
}

function checkOrder({ writes }) {
  for (const { serial, first } of writes) {
    const overtaken = first?.older.filter((it) => it.first?.page === first.page) ?? [];
    expect(overtaken.map((it) => it.serial).join(), `write ${serial} overtook`).toBe('');
  }
}

itHoldsForSeeds('keeps each write and each text with its account', simulate, { share: 1 / 6 });

it.each([
  ['a write left under another account', { namesAccount: false }],
  ['a page shows a text of another account', { namesAccount: false }],
  ['disagrees with the server', { syncs: false, mustFollow: true }],
])('can find that "%s", given %j', async (fault, options) => {
  const search = async () => {
    for (let seed = 0; seed < 100; seed++) {
      const failure = await simulate(seeded(seed), seed, options).catch(({ message }) => message);
      if (failure?.includes(fault)) return true;
    }
  };
  expect(await search()).toBe(true);
});

describe('a race between tabs', () => {
  /** Tabs over one storage. A tab's `stopAt` holds a call to it back, and gives what lets it go. */
  function tabs() {
    const [{ storage, openTab }, clock] = [browser(), manualClock(1000)];
    async function open(options) {
      const tab = openTab();
      let stop;
      const own = intercepted(tab.options.storage, (...call) => stop?.(...call));
      const app = await openApp({ ...tab.options, storage: own, clock, ...options });
      function stopAt(method, pattern) {
        let letGo;
        stop = (name, key) => {
          if (name !== method || !pattern.test(key)) return undefined;
          stop = undefined;
          return new Promise((done) => (letGo = done));
        };
        return () => (letGo(), settle());
      }
      const act = (action) => (app.dispatch(action), clock.advance(1).then(settle));
      return { ...app, close: tab.close, stopAt, act };
    }
    return { storage, clock, open };
  }

  async function drain({ send }) {
    for (await settle(); send.open.length > 0; await settle()) send.open[0].resolve({ id: 1 });
    return send.sent.map(({ request }) => request.body.title);
  }

  const as = (account) => ({ transport: { account: () => account } });

  it.each([
    ['before', 'getItem', /:queue:/],
    ['as', 'setItem', /:queues$/],
  ])('strands no write when another account resets %s it is claimed', async (_, ...call) => {
    const { clock, open } = tabs();
    const closing = await open({ ...as('ines'), offline: true });
    await closing.act(rename(1, 'Hers'));
    const [staying, other] = [await open(as('ines')), await open(as('ruben'))];
    const letGo = staying.stopAt(...call);
    closing.close();
    await settle();
    other.stopAt('removeItem', /:reset$/);
    await other.act(actions.reset());
    await letGo();
    await clock.advance(10_000);
    expect(await drain(staying)).toEqual(['Hers']);
  });

  it('lets no write pass those of a tab that closed before it was noticed', async () => {
    const { open } = tabs();
    const [closing, staying] = [await open({ offline: true }), await open()];
    await closing.act(rename(1, 'Older'));
    closing.close();
    await staying.act(rename(1, 'Newer'));
    expect(await drain(staying)).toEqual(['Older', 'Newer']);
  });

  it('lets no write pass that was still being saved when the other tab closed', async () => {
    const { open } = tabs();
    const closing = await open({ offline: true });
    await closing.act(rename(1, 'Older'));
    const staying = await open({ idempotent: false });
    const letGo = staying.stopAt('setItem', /:queue:.*:0$/);
    await staying.act(rename(1, 'Newer'));
    closing.close();
    await settle();
    await letGo();
    expect([await drain(staying), staying.failures]).toEqual([['Older', 'Newer'], []]);
  });

  it.each([
    ['is sent', (tab) => tab.online.set(true).then(() => drain(tab))],
    ['is reset too', (tab) => tab.act(actions.reset())],
  ])('leaves no copy of a write that was stored during a reset, once it %s', async (_, end) => {
    const { storage, clock, open } = tabs();
    const [writing, other] = [await open({ offline: true }), await open()];
    const letGo = writing.stopAt('setItem', /:queue:.*:0$/);
    await writing.act(rename(1, 'Private'));
    await other.act(actions.reset());
    await letGo();
    await end(writing);
    await clock.advance(5000);
    expect(storage.text()).not.toContain('"write"');
  });
});
