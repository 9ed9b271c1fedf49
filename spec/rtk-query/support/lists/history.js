import { settle } from '../heldRequests.js';
import { requestFor } from '../shrinking.js';
import { checkAlways, checkEquals, checkGuess } from './checks.js';
import { firstTasks, reads, writes } from './server.js';
import { createStore } from './store.js';

const KINDS = ['load', 'more', 'mutate', 'mutate', 'mutate'];
const ROUGH_KINDS = [...KINDS, 'deliver', 'deliver', 'deliver', 'deliver', 'otherUser'];
const MOST_REQUESTS_TO_GET_QUIET = 100;

/** In a calm history each request ends before the next step, and nobody else writes. */
export function randomSteps({ pick, below, chance }, isCalm) {
  const step = (kind) => ({
    kind,
    list: pick(['list', 'table', 'byCursor', 'byOffset']),
    filter: pick([{}, { state: 'open' }, { state: 'closed' }]),
    write: pick(['add', 'update', 'update', 'vote', 'remove']),
    fields: { state: pick(['open', 'closed']), votes: below(5) },
    index: below(60),
    isRefused: chance(0.25),
    isSilent: chance(0.3),
  });
  const kinds = Array.from({ length: 8 + below(20) }, () => pick(isCalm ? KINDS : ROUGH_KINDS));
  return ['load', 'load', 'deliver', 'deliver', ...kinds].map(step);
}

const nth = (items, index) => items[index % items.length];

/** The server takes requests in the order in which they began. They are answered in any order. */
export async function runHistory(steps, { isCalm, ...options }) {
  const { requests, shown, start, has } = createStore(options);
  let tasks = firstTasks();
  let lastId = tasks.length;
  const refusedTitles = new Set();
  const lines = [];
  let current;
  const open = () => requests.filter(({ isOver }) => !isOver);
  const label = ({ name, arg }) => `${name}(${JSON.stringify(arg)})`;

  /** Serves the requests that the store has begun. */
  async function serveNew(answerWrite) {
    await settle();
    for (const request of requests.filter(({ answer }) => !answer)) {
      const now = tasks;
      const read = (sent) => ({ data: reads[request.name](now, sent) });
      request.cause = current;
      request.answer = request.isMutation ? answerWrite : read;
      lines.push(`#${requests.indexOf(request)} begins: ${label(request)}`);
    }
    for (const list of shown()) checkAlways(list, refusedTitles);
  }

  async function deliver(request) {
    request.isOver = true;
    request.end(request.answer);
    const isRefused = request.isMutation && request.answer().error;
    if (isRefused) refusedTitles.add(request.arg.title);
    lines.push(`#${requests.indexOf(request)} ${isRefused ? 'is refused' : 'is answered'}`);
    await serveNew();
  }

  async function quieten() {
    for (let count = 0; open().length > 0; count++) {
      if (count > MOST_REQUESTS_TO_GET_QUIET) throw new Error('The requests never end');
      await deliver(open().at(-1));
    }
    for (const list of shown()) checkEquals(list, tasks);
  }

  /** A user can write only to a row on the screen. This one also waits for a new row's id. */
  function argFor({ write, fields, index }) {
    const title = `Title ${lines.length}`;
    if (write === 'add') return { ...fields, title };
    const ids = shown().flatMap(({ rows }) => rows.map(({ id }) => id));
    const id = nth(
      ids.filter((it) => reads.task(tasks, it) && !isBeingRemoved(it)),
      index,
    );
    return id && (write === 'update' ? { id, ...fields, title } : { id });
  }
  const isBeingRemoved = (id) => open().some(({ name, arg }) => name === 'remove' && arg.id === id);

  /** The manual says that a list in pages, or one that awaits its first answer, may miss another user's change. */
  function mayMissOthers() {
    const keys = shown().map(({ key }) => key);
    const lists = requests.filter(({ name, isMutation }) => !isMutation && name !== 'task');
    return lists.some(({ name, key }) => name.startsWith('by') || !keys.includes(key));
  }

  function loadMore({ name, arg, key }) {
    lines.push(`next page of ${key}`);
    start(name, arg, { direction: 'forward' });
    return serveNew();
  }

  const kinds = {
    load: ({ list, filter }) => has(list) && start(list, filter, { forceRefetch: !isCalm }),
    deliver: (step) => requestFor(step, open()) && deliver(requestFor(step, open())),

    more({ index }) {
      const list = nth(
        shown().filter((it) => it.hasNextPage),
        index,
      );
      return list && loadMore(list);
    },

    async mutate(step) {
      const { write, isRefused, isSilent } = step;
      const arg = argFor(step);
      if (!arg) return;
      const guessed = writes[write](tasks, arg, ++lastId);
      if (!isRefused) tasks = guessed;
      const data = write === 'update' && isSilent ? null : reads.task(tasks, arg.id ?? lastId);
      start(write, arg);
      await serveNew(() => (isRefused ? { error: { status: 422 } } : { data }));
      if (!data && write === 'update') lines.push('(its answer is empty)');
      for (const list of shown()) {
        checkGuess(list, write, arg);
        if (isCalm) checkEquals(list, guessed, { isGuess: true });
      }
    },

    /** The client hears of the write by loading the row. */
    otherUser(step) {
      const arg = step.write !== 'remove' && argFor(step);
      const isLoading = open().some((it) => it.name === 'task' && it.arg === arg?.id);
      // A vote that puts back what a pending update replaces would pass for a read from before that.
      const mayPutBack =
        step.write === 'vote' && open().some((it) => it.name === 'update' && it.arg.id === arg?.id);
      if (!arg || isLoading || mayPutBack || mayMissOthers()) return;
      tasks = writes[step.write](tasks, arg, ++lastId);
      lines.push(`another user does ${label({ name: step.write, arg })}`);
      start('task', arg.id ?? lastId, { forceRefetch: true });
    },
  };

  try {
    for (current of steps) {
      await kinds[current.kind](current);
      await serveNew();
      if (isCalm) await quieten();
    }
    await quieten();
    for (let list, count = 0; (list = shown().find((it) => it.hasNextPage)); count++) {
      if (count > MOST_REQUESTS_TO_GET_QUIET) throw new Error(`${list.key} never ends`);
      await loadMore(list);
      await quieten();
    }
    const keys = requests
      .filter(({ name }) => ['list', 'table'].includes(name))
      .map((it) => it.key);
    if (isCalm && new Set(keys).size < keys.length) throw new Error('A whole list was refetched');
  } catch (error) {
    throw new Error([error.message, ...lines].join('\n  '), { cause: error });
  }
}
