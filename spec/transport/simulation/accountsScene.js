import { tempId, transportOf } from 'redux-strata';
import { vi } from 'vitest';
import { actions, loadList } from '../../persist/support/app';
import { accountsApp, batch, setSession } from './accountsApp';
import { ACCOUNTS, accountsServer } from './accountsServer';
import { createWorld } from './world';

const RealDate = Date;

/** How long a live tab may take to hand back the writes of an account that it has left, in ms. */
const HANDING_BACK = 300;

export const serialsIn = (text) =>
  Array.from(text.matchAll(/"serial":(\d+)/g), ([, serial]) => Number(serial));

/** Creates an issue, or edits one. Every account has the issues 1 and 2, even before they load. */
function randomWrite(random, page, { serial, account }) {
  const body = { serial, isRefused: random.chance(0.08), title: `Text ${serial} by ${account}` };
  const isCreate = random.chance(0.2);
  const shown = (page.result().data ?? []).map(({ id }) => id);
  const id = isCreate ? tempId() : random.pick([1, 1, 2, ...shown]);
  const merge = actions.merge({ Issue: { id, title: body.title } });
  const options = isCreate
    ? {
        request: { method: 'POST', url: '/issues', body },
        optimistic: [merge, actions.insert({ key: 'issues', type: 'Issue', id })],
        creates: id,
      }
    : { request: { method: 'PATCH', url: `/issues/${id}`, body }, optimistic: [merge] };
  return { id, isRefused: body.isRefused, action: actions.mutate({ shape: 'Issue', ...options }) };
}

/**
 * Puts `Date.now` and `BroadcastChannel` on the clock. Messages arrive late, and in order. `onPost`
 * may give a function to call at each arrival.
 */
function stubChannels(random, clock, onPost) {
  const channels = new Set();
  class Channel {
    dueAt = 0;
    constructor() {
      channels.add(this);
    }
    close() {}
    postMessage(data) {
      const onArrival = onPost();
      for (const other of channels.has(this) ? channels : []) {
        if (other === this) continue;
        other.dueAt = Math.max(other.dueAt, clock.now() + random.pick([0, 1, 5, 40]));
        const arrive = () => channels.has(other) && (onArrival?.(), other.onmessage({ data }));
        clock.schedule(arrive, other.dueAt - clock.now());
      }
    }
  }
  vi.stubGlobal('BroadcastChannel', Channel);
  vi.stubGlobal('Date', Object.assign(class extends RealDate {}, { now: clock.now }));
  return channels;
}

/** What people do in their tabs, with a record of each write and of every fault that shows. */
export function createScene(random, appOptions) {
  const server = accountsServer();
  const world = createWorld(random, { idempotent: true, hasLocks: true, server });
  const { clock, storage } = world;
  const [writes, faults, pages] = [[], new Set(), new Set()];
  const newSession = (user) => user && { user, token: server.signIn(user) };
  const heldBy = (page) => page.writes().map(({ request }) => writes[request.body.serial]);

  // A reset may drop the writes that its account has made so far. In the other tabs it lasts until
  // they have heard of it, and storage has been emptied.
  const lastToLogOut = new Map();
  let loggingOut;
  function noteReset(account, except) {
    for (const it of writes)
      if (it.account === account && it.page !== except)
        it.reset ??= { appliedBefore: server.applied.length };
  }
  const channels = stubChannels(
    random,
    clock,
    (account = loggingOut) =>
      () =>
        noteReset(account),
  );
  const { setItem, removeItem } = storage;
  storage.removeItem = (key) => {
    for (const [account, page] of key.endsWith(':reset') ? lastToLogOut : [])
      if (storage.items.get(key)?.includes(account)) noteReset(account, page);
    return removeItem(key);
  };
  storage.setItem = (key, text) => {
    if (key.includes(':queue:')) for (const it of serialsIn(text)) writes[it].wasStored = true;
    return setItem(key, text);
  };

  /** While nobody is signed in, a page may go on showing the data of the last account. */
  function look(page) {
    const { session, ...state } = page.store.getState();
    const text = JSON.stringify([state, page.writes()]);
    const seen = ACCOUNTS.filter((account) => text.includes(account));
    page.account = session?.user ?? page.account ?? seen[0];
    if (seen.some((account) => account !== page.account))
      faults.add('a page shows a text of another account');
  }

  /** Writes of two tabs have no order if they are from one millisecond, or each tab has its own. */
  function isDueBefore(one, other, page) {
    const isOlder = one.page === other.page ? one.serial < other.serial : one.at < other.at;
    if (!isOlder || one.first || one.account !== other.account || one.id !== other.id) return false;
    const isLeaving = (it) => one.left?.page === it && clock.now() < one.left.at + HANDING_BACK;
    return ![...pages].some((it) => it !== page && (heldBy(it).includes(one) || isLeaving(it)));
  }

  function onLeave(page, { body }) {
    const write = writes[body?.serial];
    if (!write || !pages.has(page)) return;
    if (page.session()?.user !== write.account) faults.add('a write left under another account');
    write.first ??= { page, older: writes.filter((it) => isDueBefore(it, write, page)) };
  }

  function open(user) {
    const page = world.openPage((options) =>
      accountsApp(options, {
        ...appOptions,
        session: newSession(user),
        accepts: server.accepts,
        onLeave: (request) => onLeave(page, request),
      }),
    );
    pages.add(Object.assign(page, { account: user, channel: [...channels].at(-1) }));
    // A screen is drawn once the dispatch has returned.
    let isDue = false;
    function onChange() {
      if (!isDue) queueMicrotask(() => ((isDue = false), pages.has(page) && look(page)));
      isDue = true;
    }
    page.store.subscribe(onChange);
    transportOf(page.store).subscribe(onChange);
    if (random.chance(0.3)) page.dispatch(loadList());
    else page.ready.then(() => page.dispatch(loadList()));
    return page;
  }

  function close(page) {
    for (const write of writes) if (write.page === page && !write.wasStored) write.mayBeLost = true;
    pages.delete(page);
    channels.delete(page.channel);
    page.stopSync?.();
    page.close();
  }

  function signIn(page, user) {
    const held = heldBy(page);
    page.dispatch(setSession(newSession(user)));
    for (const it of held) if (!heldBy(page).includes(it)) it.left = { page, at: clock.now() };
    look(page);
    if (user && random.chance(0.7)) page.dispatch(loadList());
  }

  function logOut(page) {
    noteReset((loggingOut = page.account));
    lastToLogOut.set(page.account, page);
    const steps = [actions.reset(), setSession(undefined)];
    if (random.chance(0.5)) steps.reverse();
    if (random.chance(0.5)) page.dispatch(batch(...steps));
    else for (const step of steps) page.dispatch(step);
    loggingOut = undefined;
  }

  function write(page) {
    const made = { serial: writes.length, account: page.session().user, page, at: clock.now() };
    const { action, ...details } = randomWrite(random, page, made);
    writes.push({ ...made, ...details });
    page.dispatch(action);
  }

  return { world, writes, faults, open, close, signIn, logOut, write };
}
