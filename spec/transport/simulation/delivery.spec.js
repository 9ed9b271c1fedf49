import { tempId } from 'redux-strata';
import { expect } from 'vitest';
import { actions, loadList } from '../../persist/support/app';
import { itHoldsForSeeds } from './seeds';
import { createWorld } from './world';

const TAKEN_BACK = ['cancelled', 'dependency-failed'];

/** Creates, edits or deletes something that the page shows. */
function randomWrite(random, page, serial) {
  const shown = page.result().data ?? [];
  const target = random.pick(shown)?.id;
  const body = { serial, isRefused: random.chance(0.12) };
  const kind = target === undefined ? 'POST' : random.pick(['POST', 'PATCH', 'PATCH', 'DELETE']);
  const id = kind === 'POST' ? tempId() : target;
  const fields = kind === 'DELETE' ? {} : { [random.pick(['title', 'note'])]: `Text ${serial}` };
  if (kind !== 'DELETE' && target !== undefined && random.chance(0.3)) {
    fields.related = random.pick(shown).id;
  }
  const url = kind === 'POST' ? '/issues' : `/issues/${id}`;
  const merge = actions.merge({ Issue: { id, ...fields } });
  const options = {
    POST: {
      optimistic: [merge, actions.insert({ key: 'issues', type: 'Issue', id })],
      creates: id,
    },
    PATCH: { optimistic: [merge] },
    DELETE: { optimistic: [actions.remove({ Issue: id })], shape: undefined },
  };
  const request = { method: kind, url, body: { ...body, ...fields } };
  return actions.mutate({ request, shape: 'Issue', ...options[kind] });
}

/** A load can show a new issue under its real id too soon, and no client can tell it for its own. */
function namesUnansweredCreate({ server, storage }, { url }) {
  const create = server.applied.find(({ id }) => url === `/issues/${id}` && id > 2);
  return !!create && isStored(storage, create.serial);
}

const isStored = (storage, serial) => storage.text().includes(`"serial":${serial},`);

async function simulate(random, seed) {
  const setting = { idempotent: seed % 4 > 0, hasLocks: seed % 3 > 0 };
  const hasTwoTabs = setting.hasLocks && seed % 5 === 0;
  const world = createWorld(random, setting);
  const { clock, server, online, storage } = world;

  function open() {
    const page = world.openPage();
    if (random.chance(0.3)) page.dispatch(loadList());
    else page.ready.then(() => page.dispatch(loadList()));
    return page;
  }
  const pages = hasTwoTabs ? [open(), open()] : [open()];
  const writes = [];

  for (let step = 0; step < 40; step++) {
    const index = random.below(pages.length);
    const page = pages[index];
    const roll = random.next();
    if (roll < 0.45) {
      const write = { serial: writes.length, page };
      const action = randomWrite(random, page, write.serial);
      write.isEarly = namesUnansweredCreate(world, action.payload.request);
      write.promise = page.dispatch(action);
      write.promise.then((outcome) => (write.outcome = outcome));
      writes.push(write);
    } else if (roll < 0.55) {
      // A write is safe from the moment that it is stored, which takes a few ms.
      for (const write of writes.filter((it) => it.page === page)) {
        write.mayBeLost = !isStored(storage, write.serial);
      }
      page.close();
      pages[index] = open();
    } else if (roll < 0.63) online.set(!online.isOnline());
    else if (roll < 0.7) page.dispatch(loadList({ force: true }));
    else if (roll < 0.73) random.pick(writes.filter((it) => it.page === page))?.promise.cancel();
    await clock.advance(random.pick([0, 0, 5, 30, 150, 600]));
  }

  world.isFaulty = false;
  await online.set(true);
  await clock.advance(5000);
  for (let waits = 0; waits < 60 && pages.some((page) => page.writes().length); waits++) {
    await clock.advance(2000);
  }
  await clock.advance(8000);

  const serials = server.applied.map(({ serial }) => serial);
  expect(serials, 'each write is applied at most once').toEqual([...new Set(serials)]);
  expect(JSON.stringify(server.received), 'no temporary id is sent').not.toContain('tmp_');
  for (const { serial, outcome, mayBeLost } of writes) {
    const failure = world.failed.get(serial);
    if (!serials.includes(serial)) {
      expect(outcome?.data, `write ${serial} only seemed to succeed`).toBeUndefined();
      expect(failure ?? mayBeLost, `write ${serial} vanished`).toBeTruthy();
    } else if (failure) {
      // A page that dies before it has stored a cancel leaves the write for the next to send.
      const codes = ['outcome-unknown', ...(mayBeLost === false ? TAKEN_BACK : [])];
      expect(codes, `write ${serial} only seemed to fail`).toContain(failure.code);
    }
  }
  expect(world.errors).toEqual([]);
  expect(storage.text(), 'the stored queue is empty').not.toContain('"serial"');
  for (const page of pages) expect([page.writes(), page.stats().pending]).toEqual([[], 0]);

  // Only a refetch tells one tab of another's writes, and their order is not defined.
  if (hasTwoTabs) return checkAgreement(world, pages[0], true);
  // Without keys, a write that was given up on may still be on its way.
  for (const { id } of setting.idempotent ? server.applied : []) {
    const own = serials.filter((it, at) => server.applied[at].id === id && !writes[it].isEarly);
    expect(own, `the writes to ${id} keep their order`).toEqual([...own].sort((a, b) => a - b));
  }
  // A request that outlived its page can land after the refetch that its failure set off.
  const landedLate = serials.some((serial, at) => world.failed.get(serial)?.appliedBefore <= at);
  await checkAgreement(world, pages[0], landedLate);
}

/** What the page shows, or a reload shows, is the server's data unless it is known to be stale. */
async function checkAgreement({ clock, server, openPage }, page, force) {
  const byId = (issues) => issues.toSorted((a, b) => a.id - b.id);
  async function check(app, options) {
    app.dispatch(loadList(options));
    await clock.advance(4000);
    expect(byId(app.result().data)).toEqual(server.list());
    expect(JSON.stringify(app.store.getState().cache.records)).not.toContain('tmp_');
  }
  await check(page, { force });
  if (force) return;
  page.close();
  const next = openPage();
  await clock.advance(1000);
  await check(next);
}

itHoldsForSeeds('loses, doubles and reorders no write', simulate);
