import { tempId } from 'redux-strata';
import { describe, expect, it } from 'vitest';
import { actions, create, list, openApp, rename } from '../support/app';
import { memoryStorage } from '../support/storage';

const halve = (text) => text.slice(0, text.length / 2);
const newer = (text) => text.replace(/"format":\d/, '"format":9');

/** Stores what `dispatched` leaves offline, and spoils the first item that has `word` in it. */
async function spoilt(dispatched, word, spoil = halve) {
  const storage = memoryStorage();
  const app = await openApp({ storage, offline: true });
  dispatched.forEach(app.dispatch);
  await app.stop();
  const [key, whole] = [...storage.items].find(([, text]) => text.includes(word));
  const text = spoil(whole);
  if (text === undefined) storage.items.delete(key);
  else storage.items.set(key, text);
  return { storage, key, text };
}

async function sendAll(storage) {
  const sent = [];
  const send = async ({ url, body }) => (sent.push(`${url} ${body.title}`), { id: 9, ...body });
  const app = await openApp({ storage, send });
  await app.clock.advance(10_000);
  await app.flush();
  return { ...app, sent };
}

describe('a damaged write', () => {
  const writes = () => [rename(1, 'One'), rename(2, 'Two'), rename(3, 'Three')];

  it('costs only itself, and stays until a reset', async () => {
    const { storage, key, text } = await spoilt(writes(), 'Two');
    const app = await sendAll(storage);
    expect([app.sent, app.codes()]).toEqual([
      ['/issues/1 One', '/issues/3 Three'],
      ['corrupt-data'],
    ]);
    await Promise.all(writes().map(app.dispatch));
    await app.stop();

    const next = await sendAll(storage);
    expect([next.sent, storage.items.get(key)]).toEqual([[], text]);
    next.dispatch(actions.reset());
    await next.flush();
    expect(storage.contents()).toEqual({});
  });

  it('fails the writes that need its id, and no others', async () => {
    const [lost, child, intact] = [tempId(), tempId(), tempId()];
    const { storage } = await spoilt(
      [
        create(lost, 'Lost'),
        rename(lost, 'Edit'),
        create(child, 'Child', { parent: lost }),
        rename(child, 'Edit of child'),
        create(intact, 'Intact'),
        rename(intact, 'Kept'),
      ],
      'Lost',
    );
    const app = await sendAll(storage);
    expect(app.sent).toEqual(['/issues Intact', '/issues/9 Kept']);
    expect(app.failures.map(({ code }) => code)).toEqual(Array(3).fill('dependency-failed'));
  });

  it.each([halve, () => undefined])('is not sent with a gap in its pieces', async (spoil) => {
    const long = actions.mutate({ request: { body: { title: 'x'.repeat(1_200_000) } } });
    const { storage } = await spoilt([long, rename(1, 'One')], '+xxx', spoil);
    const pieces = () => [...storage.items.values()].filter((text) => text[0] === '+').length;
    const before = pieces();
    const app = await sendAll(storage);
    expect([app.sent.length, app.codes(), pieces()]).toEqual([1, ['corrupt-data'], before]);
  });

  it('is not one of a newer format, whose queue stays untouched', async () => {
    const { storage } = await spoilt(writes(), 'Two', newer);
    const before = storage.contents();
    const app = await sendAll(storage);
    expect([app.sent, app.codes(), storage.contents()]).toEqual([[], ['unknown-format'], before]);
  });
});

it.each([
  ['damaged', halve, 'corrupt-data'],
  ['missing', () => undefined, 'torn-cache'],
  ['changed', (text) => text.replace('Two', 'Tw0'), 'torn-cache'],
])('a %s part of the cache loses only its records, and saving goes on', async (_, spoil, code) => {
  const { storage, key, text } = await spoilt([list('One', 'Two', 'Three')], 'Two', spoil);
  const app = await openApp({ storage });
  expect([app.titles(), app.result().stale, app.codes()]).toEqual([['One', 'Three'], true, [code]]);
  app.dispatch(list('One', 'Two', 'Three', 'Four'));
  await app.stop();
  if (code === 'corrupt-data') expect(storage.items.get(key)).toBe(text);

  const next = await openApp({ storage });
  expect([next.titles().length, next.result().stale, next.codes()]).toEqual([4, false, []]);
});
