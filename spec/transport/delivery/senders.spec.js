import { fetchSender, transportMiddleware } from 'redux-strata';
import { expect, it } from 'vitest';
import { createApp, list, loadList, rename } from '../../persist/support/app';
import { ifDevelopment } from '../../support/development';
import { expectRefusal, roundTrip } from '../../support/values';

const blankJson = async () =>
  new Response(' \n', { headers: { 'content-type': 'application/json' } });

it.each([
  ['undefined', () => undefined],
  ['null', () => null],
  ['empty text', () => ''],
  ['blank JSON', fetchSender({ fetch: blankJson })],
])('confirms a write whose answer is %s', async (_, send) => {
  const app = createApp({ send });
  app.dispatch(list('A'));
  const { error } = await app.dispatch(rename(1, 'B'));
  expect([error, app.titles()]).toEqual([undefined, ['B']]);
});

it.each([
  ['a Response', new Response('', { status: 404 }), { status: 404 }],
  ['nothing', undefined, {}],
])('gives a useful error when a sender throws %s', async (_, thrown, details) => {
  const app = createApp({ send: () => Promise.reject(thrown) });
  const { error } = await app.dispatch(loadList());
  expect(error).toEqual({ message: 'The request failed.', ...details });
});

it.each([
  [{ retry: 5 }, 'retry must be an object'],
  ...ifDevelopment([{ retry: { retries: 5 } }, 'no option "retries"']),
  [{ retry: { limit: '5' } }, 'retry.limit'],
  [{ online: true }, 'online.isOnline'],
  [{ online: { isOnline: () => true } }, 'online.subscribe'],
  [{ onWriteError: 'log' }, 'onWriteError'],
  [fetchSender(), 'takes an object of options'],
])('refuses the options %j at once', (options, text) => {
  expectRefusal(() => transportMiddleware(options), 'bad-option', text);
});

it('says why a load that was copied through JSON cannot be sent', async () => {
  const { error } = await createApp().dispatch(roundTrip(loadList()));
  expect(error).toMatchObject({ code: 'bad-action', message: expect.stringContaining('JSON') });
});
