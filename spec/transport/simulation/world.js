import { manualClock } from 'redux-strata/testing';
import { createApp, network } from '../../persist/support/app';
import { browser, intercepted } from '../../persist/support/storage';
import { modelServer } from './modelServer';

/** A server, a faulty network, a slow storage, and pages that can die at any instant. */
export function createWorld(random, { idempotent, hasLocks, server = modelServer() }) {
  const clock = manualClock(1000);
  const online = network();
  const { storage, openTab } = browser();
  const world = { clock, server, online, storage, isFaulty: true, failed: new Map(), errors: [] };
  const sometimes = (odds) => world.isFaulty && random.chance(odds);
  const travel = () =>
    new Promise((done) => clock.schedule(done, random.below(random.chance(0.2) ? 900 : 60)));

  async function exchange(request, { idempotencyKey }) {
    const lost = { lost: true, message: 'Lost.' };
    await travel();
    if (sometimes(0.1)) throw lost;
    if (sometimes(0.1)) throw random.pick([{ status: 429, retryAfter: 300 }, { status: 502 }]);
    const { status, data } = server.handle(request, idempotent ? idempotencyKey : undefined);
    await travel();
    if (sometimes(0.15) || !online.isOnline()) throw lost;
    if (sometimes(0.03)) return new Promise(() => {});
    if (status !== 200) throw { status };
    return data;
  }

  world.openPage = (start = createApp) => {
    const tab = openTab();
    let isOpen = true;
    const never = new Promise(() => {});
    const ifOpen = (callback) => (value) => (isOpen ? callback(value) : never);
    const send = (request, context) =>
      isOpen
        ? exchange(request, context).then(
            ifOpen((data) => data),
            ifOpen((failure) => Promise.reject(failure)),
          )
        : never;
    send.isRepeatable = ({ method }) => idempotent || !method;

    const pageClock = {
      now: clock.now,
      schedule: (callback, delay) => clock.schedule(ifOpen(callback), delay),
    };
    const lag = () =>
      random.chance(0.08) && new Promise((done) => pageClock.schedule(done, random.below(40)));
    const onWriteError = (error, { request }) =>
      isOpen &&
      world.failed.set(request.body.serial, { ...error, appliedBefore: server.applied.length });

    const app = start({
      send,
      online,
      clock: pageClock,
      transport: { timeout: 3000, onWriteError },
      storage: intercepted(tab.options.storage, lag),
      locks: hasLocks && tab.options.locks,
      throttle: 300,
      onError: (error) => world.errors.push(error),
    });
    app.store.subscribe(app.titles);
    app.close = () => {
      isOpen = false;
      tab.close();
    };
    return app;
  };
  return world;
}
