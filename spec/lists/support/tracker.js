import { defineCache, defineEndpoints } from 'redux-strata';
import { createApp, settle } from '../../persist/support/app';
import { byVotes, createServer, isIn, issueOf, PAGE } from './server';

export const createCache = () =>
  defineCache({ types: { User: {}, Issue: { links: { owner: 'User' } } } });

export const LIST = { where: isIn, sort: byVotes, total: 'count' };

const nextOffset = ({ hasMore }, args) =>
  hasMore ? { ...args, offset: args.offset + PAGE } : undefined;

/** `list` takes the place of some of the rules of every list. */
export function defineApi(cache, list) {
  const usual = {
    request: (params) => ({ params }),
    shape: { results: ['Issue'] },
    list: { ...LIST, ...list },
  };
  return defineEndpoints(cache, ({ query, mutation }) => ({
    // With an offset among its arguments, it is one page of several.
    issues: query(usual),
    byOffset: query({ ...usual, nextPage: nextOffset }),
    byCursor: query({
      ...usual,
      keyset: true,
      nextPage({ hasMore, results }, args) {
        const { votes, title } = results.at(-1) ?? {};
        return hasMore ? { ...args, after: { votes, title } } : undefined;
      },
    }),
    window: query({
      ...usual,
      maxPages: 2,
      nextPage: nextOffset,
      previousPage: (_, args) => (args.offset ? { ...args, offset: args.offset - PAGE } : null),
    }),
    issue: query({ request: (id) => ({ id }), shape: 'Issue' }),

    add: mutation({
      request: (body) => ({ method: 'POST', body }),
      guess: (fields, edit) =>
        edit.create('Issue', { state: 'open', votes: 0, owner: 1, ...fields }),
      shape: 'Issue',
    }),
    change: mutation({
      request: ({ id, ...body }) => ({ method: 'PATCH', id, body }),
      guess: ({ id, ...fields }, edit) => edit.update('Issue', id, fields),
      shape: 'Issue',
    }),
    vote: mutation({
      request: ({ id, by = 1 }) => ({ method: 'POST', id, body: { by } }),
      guess: ({ id, by = 1 }, edit) =>
        edit.update('Issue', id, ({ votes }) => ({ votes: votes + by })),
      shape: 'Issue',
    }),
    remove: mutation({
      request: (id) => ({ method: 'DELETE', id }),
      guess: (id, edit) => edit.remove('Issue', id),
    }),
  }));
}

/** Issues 1 to `count`, in the server's order, each with ten votes more than the next. */
export const ranked = (count, fieldsOf = () => ({})) =>
  Array.from({ length: count }, (_, index) =>
    issueOf(index + 1, { votes: (count - index) * 10, ...fieldsOf(index + 1) }),
  );

/** An app on that server. Its requests wait until the test has them served and answered. */
export function tracker(rows, { list, server = createServer(rows), ...options } = {}) {
  const { cache = createCache(), api = defineApi(cache, list) } = options;
  delete options.api;
  const app = createApp({ ...options, cache });
  const served = new Map();

  /** Has the server act on a request, by default the latest. */
  function serve(attempt = app.send.open.at(-1)) {
    if (served.has(attempt)) return attempt;
    try {
      served.set(attempt, { data: server.serve(attempt.request) });
    } catch (error) {
      served.set(attempt, { error });
    }
    return attempt;
  }

  function answer(attempt) {
    const { data, error } = served.get((attempt = serve(attempt)));
    return error ? attempt.reject(error) : attempt.resolve(data);
  }

  /** Answers everything, until nothing more is asked for. */
  async function quiet() {
    for (let calm = 0; calm < 2; calm++) {
      await settle();
      for (; app.send.open.length > 0; calm = 0) await answer(app.send.open[0]);
      await app.clock.advance(11_000);
      if (app.send.open.length > 0) calm = -1;
    }
  }

  /** Loads a result and keeps it in use. Gives a function that reads it. */
  function mount(endpoint, args) {
    const select = endpoint.select(args);
    const read = () => select(app.store.getState());
    app.store.subscribe(read);
    app.dispatch(endpoint(args));
    const ids = () => read().data?.results.map(({ id }) => (id > 0 ? id : 'new'));
    return Object.assign(read, { ids, shown: () => [ids(), read().data?.count] });
  }

  return {
    ...{ ...app, cache, api, server, served, serve, answer, quiet, mount },
    /** Dispatches a load or a write, and gives its request. */
    async start(action) {
      app.dispatch(action);
      await settle();
      return app.send.sent.at(-1);
    },
    async open(...lists) {
      const mounted = lists.map(([name, args]) => mount(api[name], args));
      await quiet();
      return mounted;
    },
    refuse: (attempt = app.send.open.at(-1)) => attempt.reject({ status: 422, message: 'No' }),
    /** Changes the server's issue, and tells the store. */
    push(issue) {
      server.issues.set(issue.id, issueOf(issue.id, { ...server.issues.get(issue.id), ...issue }));
      app.dispatch(cache.actions.merge({ Issue: issue }));
    },
    reads: () => app.requests().filter(({ method }) => !method).length,
  };
}
