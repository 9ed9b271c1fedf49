import assert from 'node:assert/strict';
import { times } from '../data/issues.js';
import { expectData } from '../support/expect-data.js';
import { meteredStorage, timed } from '../support/meters.js';

const needs = ['createQueue'];

const jobs = (count, word) => times(count, (id) => ({ id, title: `${word} ${id}` }));

function expectDrained(app, outcomes, expected) {
  assert.equal(
    outcomes.find(({ error }) => error),
    undefined,
  );
  assert.equal(app.pending(), 0);
  expectData(app.read(), expected);
}

export const drainCreates = (count) => ({
  needs,
  spansTasks: true,
  setUp:
    ({ createQueue }) =>
    async () => {
      const app = await createQueue();
      const expected = jobs(count, 'Job');
      const writes = expected.map(({ title }) => app.create({ title }).outcome);
      return timed(
        () => (app.goOnline(), Promise.all(writes)),
        (outcomes) => expectDrained(app, outcomes, expected),
      );
    },
});

export const queueAndDrain = (count) => ({
  needs,
  spansTasks: true,
  setUp:
    ({ createQueue }) =>
    async () => {
      const app = await createQueue();
      app.receive(jobs(count, 'Job'));
      const expected = jobs(count, 'Renamed');
      return timed(
        () => {
          const writes = expected.map(({ id, title }) => app.rename(id, title));
          app.goOnline();
          return Promise.all(writes);
        },
        (outcomes) => expectDrained(app, outcomes, expected),
      );
    },
});

const inBytes = (sample) => ({
  needs,
  unit: 'bytes',
  once: true,
  setUp: (contestant) => () => sample(contestant),
});

/** Each write is an event of its own, and is saved before the next. */
export const persistWrites = (count, meter) =>
  inBytes(async ({ createQueue }) => {
    const storage = meteredStorage();
    const app = await createQueue({ storage });
    for (const { id, title } of jobs(count, 'Renamed')) {
      app.rename(id, title);
      await new Promise(setImmediate);
    }
    const bytes = storage[meter]();
    assert.equal((await createQueue({ storage })).pending(), count);
    return bytes;
  });

/** What one save of scattered changes writes. With no changes, what the first save does. */
export const persistChanges = (size, count) =>
  inBytes(async ({ createQueue }) => {
    const storage = meteredStorage();
    const app = await createQueue({ storage });
    const expected = jobs(size, 'A job with a title of a usual length, number');
    app.receive(expected);
    app.passTime(1000);
    await app.flush();
    if (count === 0) return storage.written();

    const before = storage.written();
    for (let id = 0; id < size; id += size / count)
      app.push((expected[id] = { id, title: 'Changed' }));
    await app.flush();
    const bytes = storage.written() - before;
    expectData((await createQueue({ storage })).read(), expected);
    return bytes;
  });
