import { afterEach, expect, it, vi } from 'vitest';
import { issue, openTab } from './support/tabs';

const RUNS = Number(process.env.TAB_RUNS ?? 150);
const PAGE = 3;

afterEach(() => {
  vi.unstubAllGlobals();
  vi.useRealTimers();
});

function createServer(account) {
  const row = (id, fields) => issue(id, `${account} ${id}`, fields);
  let rows = [1, 2, 3, 4, 5].map((id) => row(id));
  let lastId = rows.length;
  function page() {
    const open = rows.filter((it) => it.open).sort((a, b) => b.votes - a.votes);
    return structuredClone({ rows: open, total: open.length });
  }
  function serve({ method, body }) {
    if (!method) return { ...page(), rows: page().rows.slice(0, PAGE) };
    if (method === 'POST') return { ...rows[rows.push(row(++lastId, body)) - 1] };
    const found = rows.find(({ id }) => id === body.id);
    if (found && method === 'PATCH') return { ...Object.assign(found, body) };
    rows = rows.filter((it) => it !== found);
    return found && null;
  }
  return { page, serve };
}

async function simulate(seed) {
  let state = seed * 7919;
  const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const pick = (list) => list[Math.floor(random() * list.length)];
  const servers = { ann: createServer('ann'), bob: createServer('bob') };
  const loss = pick([0, 0, 0.15]);
  /** What is on its way. Each queue keeps its order. */
  const queues = new Map();
  const later = (queue, step) => queues.set(queue, [...(queues.get(queue) ?? []), step]);
  const channels = [];
  let [posted, causes, isLossy] = [0, 0, true];

  class Channel {
    id = channels.push(this);
    close() {}
    postMessage(data) {
      posted++;
      for (const other of channels)
        if (other !== this && !(isLossy && random() < loss))
          later(`${this.id} ${other.id}`, () => other.onmessage({ data }));
    }
  }
  vi.stubGlobal('BroadcastChannel', Channel);

  const tabs = ['ann', 'ann', pick(['ann', 'bob'])].map((user) => {
    const send = (request) => {
      const server = servers[tab.user];
      return new Promise((resolve, reject) =>
        later({}, () => {
          const answer = request.method && random() < 0.15 ? undefined : server.serve(request);
          later({}, () => (answer === undefined ? reject({ status: 400 }) : resolve(answer)));
        }),
      );
    };
    const tab = { user, ...openTab('simulation', { user, send }) };
    return tab;
  });

  async function step(run) {
    vi.advanceTimersByTime(1);
    run();
    await new Promise(setImmediate);
  }
  function deliver() {
    const [queue, [first, ...rest]] = pick([...queues]);
    if (rest.length > 0) queues.set(queue, rest);
    else queues.delete(queue);
    first();
  }
  const drain = async () => {
    while (queues.size > 0) await step(deliver);
  };

  function act(tab) {
    const { api, actions, dispatch, user } = tab;
    const rows = tab.result().data?.rows.filter(({ id }) => typeof id === 'number') ?? [];
    const { id = 1 } = pick(rows) ?? {};
    const change = pick([
      { title: `${user} ${random()}` },
      { votes: random() * 12 },
      { open: false },
    ]);
    const choice = random();
    causes++;
    if (choice < 0.45) dispatch(api.edit({ id, ...change }));
    else if (choice < 0.6) dispatch(api.add({ title: user, open: true, votes: random() * 12 }));
    else if (choice < 0.68) dispatch(api.remove(id));
    else if (choice < 0.73) dispatch(actions.invalidate({ type: 'Issue' }));
    else if (choice < 0.97) dispatch(api.page());
    // A write that a switch abandons may still reach the server, and then nobody hears of it.
    else if (queues.size === 0)
      dispatch({ type: 'signIn', payload: (tab.user = pick(['ann', 'bob'])) });
  }

  for (const tab of tabs) await step(() => tab.dispatch(tab.api.page()));
  await drain();
  const pace = pick([0.1, 0.3, 0.5]);
  for (let i = 0; i < 40; i++)
    await step(() => (queues.size === 0 || random() < pace ? act(pick(tabs)) : deliver()));
  await drain();
  // Only a later message shows that one was lost.
  isLossy = false;
  for (const tab of tabs) await step(() => tab.dispatch(tab.actions.invalidate({ key: 'other' })));
  await drain();

  expect(posted, `seed ${seed}`).toBeLessThanOrEqual(causes + tabs.length);
  return tabs.filter((tab) => {
    const { data, stale } = tab.result();
    tab.stop();
    for (const { title } of data?.rows ?? []) expect(title, `seed ${seed}`).toContain(tab.user);
    if (!data || stale) return false;
    const { rows, total } = servers[tab.user].page();
    expect(data, `seed ${seed}`).toEqual({ rows: rows.slice(0, data.rows.length), total });
    return true;
  }).length;
}

it('leaves every tab in agreement with the server or stale, with few messages', async () => {
  vi.useFakeTimers({ toFake: ['Date'] });
  let fresh = 0;
  for (let seed = 1; seed <= RUNS; seed++) fresh += await simulate(seed);
  expect(fresh).toBeGreaterThan(RUNS / 2);
}, 600_000);
