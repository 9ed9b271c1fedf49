import { requestFor } from '../shrinking.js';
import { rowsOf } from './apis.js';
import { authorOf, makePost } from './server.js';

const QUERIES = ['posts', 'posts', 'post', 'post', 'post', 'summaries', 'user', 'table', 'dated'];
const MORE_QUERIES = ['log', 'feed', 'feed', 'review'];
const MUTATIONS = ['edit', 'edit', 'like', 'like', 'editOrRefetch', 'editAfter', 'editTagged'];
const MORE_MUTATIONS = ['save', 'save', 'rename', 'add', 'remove', 'approve'];
const WEIGHTS = {
  ...{ query: 18, mutate: 12, deliver: 30, serve: 2, otherUser: 6, stream: 2, upsert: 2 },
  ...{ rehydrate: 2, evict: 1, reset: 1 },
};
const KINDS = Object.entries(WEIGHTS).flatMap(([kind, weight]) => Array(weight).fill(kind));

/** Steps are plain data, and any of them can be left out. A history keeps to a few endpoints. */
export function randomSteps({ pick, below, chance }) {
  const some = (names, count) => Array.from({ length: count }, () => pick(names));
  const queries = some([...QUERIES, ...MORE_QUERIES], 4);
  const mutations = some([...MUTATIONS, ...MORE_MUTATIONS], 3);
  const step = (kind) => ({
    kind,
    name: pick(kind === 'query' ? queries : mutations),
    id: pick([1, 1, 1, 2, 3]),
    index: below(12),
    flag: chance(0.5),
    outcome: pick(['entity', 'entity', 'entity', 'nothing', 'refusal']),
    isLate: chance(0.3),
  });
  const opening = ['query', 'query', 'query', 'deliver', 'deliver'];
  return [...opening, ...some(KINDS, 15 + below(25))].map(step);
}

/** What each kind of step does. Each gives a line for the report of a failure, if it did anything. */
export function defineSteps({ plain, both, network, server, oracle, typed, now }) {
  const typedPost = (id) => ({
    ...makePost(id, typed),
    author: { id: authorOf(id), name: typed(authorOf(id), 'name') },
  });
  const start = (name, arg, options) =>
    both((app) => app.dispatch(app.endpoint(name).initiate(structuredClone(arg), options)));

  const saved = server.snapshot();
  for (const id of [1, 2, 3]) server.write('save', id);

  return {
    query({ name, id, flag }) {
      if (!plain.endpoint(name)) return;
      const arg = { post: id, review: id, user: authorOf(id), log: flag ? 0 : 2 }[name];
      const isMore = name === 'feed' && flag;
      start(name, arg, isMore ? { direction: 'forward' } : { forceRefetch: true });
      return `${isMore ? 'next page of' : 'fetch'} ${name}(${arg ?? ''})`;
    },

    mutate({ name, id, outcome, isLate }) {
      const arg = { id, outcome, isLate };
      if (['edit', 'editOrRefetch'].includes(name)) arg.title = typed(id, 'title');
      if (name === 'add') arg.draft = makePost(`draft ${now()}`, typed);
      start(name, arg);
      return `${name}(${id}) ${arg.title ?? ''}${isLate ? ' (the server waits with it)' : ''}`;
    },

    serve: network.serveLate,

    deliver(step) {
      const request = requestFor(step, network.open());
      return request && network.deliver(request, step.outcome === 'refusal' && step.isLate);
    },

    otherUser({ name, id }) {
      server.write(name, id);
      return `another user does ${name}(${id})`;
    },

    stream({ id }) {
      const title = typed(id, 'title');
      const recipe = (data) =>
        rowsOf(data).forEach((row) => void (row.id === id && (row.title = title)));
      both(({ streams }) => streams.forEach((update) => update(recipe)));
      for (const name of ['post', 'summaries']) {
        oracle.notePatch({ name, arg: id, id, field: 'title', at: now() });
      }
      return `updateCachedData of post(${id}) and summaries: ${title}`;
    },

    upsert({ id, flag }) {
      const post = typedPost(id);
      const isBulk = flag && plain.blog.util.upsertQueryEntries;
      both(({ dispatch, blog: { util } }) => {
        const value = structuredClone(post);
        if (!isBulk) dispatch(util.upsertQueryData('post', id, value));
        else dispatch(util.upsertQueryEntries([{ endpointName: 'post', arg: id, value }]));
      });
      oracle.dropPatches({ name: 'post', arg: id });
      return `${isBulk ? 'upsertQueryEntries' : 'upsertQueryData'} post(${id}): ${post.title}`;
    },

    /** The entry is older than all of the store's requests, or newer than all. */
    rehydrate({ id, flag: isNew }) {
      network.serveLate();
      const data = (isNew ? server.snapshot() : saved).post(id);
      if (!data) return;
      const [key, time] = [`post(${id})`, isNew ? Date.now() : 1];
      const entry = {
        ...{ status: 'fulfilled', endpointName: 'post', originalArgs: id, data },
        ...{ requestId: `saved ${now()}`, startedTimeStamp: time, fulfilledTimeStamp: time },
      };
      both(({ dispatch, getState }) => {
        const queries = { [key]: structuredClone(entry) };
        dispatch({ type: 'rehydrate', payload: { ...getState().blog, queries, mutations: {} } });
      });
      const began = isNew ? now() : 0;
      oracle.hear({ path: 'blog', name: 'post', arg: id, key, began, ended: now() }, data, true);
      return `rehydrate ${isNew ? 'a new' : 'an old'} ${key}: ${data.title}`;
    },

    evict({ index }) {
      const entry = plain.entries()[index % 4];
      if (!entry) return;
      const { path, key: queryCacheKey } = entry;
      both((app) => app.dispatch(app[path].internalActions.removeQueryResult({ queryCacheKey })));
      return `remove the entry ${queryCacheKey}`;
    },

    reset({ flag }) {
      const path = flag ? 'blog' : 'office';
      both((app) => app.dispatch(app[path].util.resetApiState()));
      oracle.reset(path);
      return `resetApiState of ${path}`;
    },
  };
}
