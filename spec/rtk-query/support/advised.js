import { combineReducers, configureStore } from '@reduxjs/toolkit';
import { createApi } from '@reduxjs/toolkit/query/react';
import { defineCache, enhance, withEntities } from 'redux-strata';
import { withRtkQuery } from 'redux-strata/rtk-query';
import { createAdvisor } from 'redux-strata/rtk-query/advisor';

/** Waits for a timer, as the advisor does before it takes things for quiet. */
export const settle = () => new Promise((resolve) => setTimeout(resolve));

export const ada = { id: 1, name: 'Ada Lovelace' };
export const alan = { id: 2, name: 'Alan Turing' };
export const post = (id, fields) => ({ id, title: `Post number ${id}`, likes: 0, ...fields });

/**
 * A plain store with the advisor. Endpoints are named by their options, under their kind, and
 * `answers` has what the server says for each: data, or a function of the argument. With `advice`,
 * the store has the cache that a report describes instead.
 */
export function createApp({ query = {}, mutation = {}, infiniteQuery = {} }, options = {}) {
  const { advice, place = 'concat', reducerPath = 'api' } = options;
  const answers = {};
  const sent = [];
  const api = createApi({
    reducerPath,
    tagTypes: ['Post', 'Posts', 'User', 'Comment'],
    async baseQuery({ name, arg }) {
      sent.push([name, arg]);
      const answer = answers[name];
      const data = await (typeof answer === 'function' ? answer(arg) : answer);
      return data instanceof Error ? { error: { status: 422 } } : { data };
    },
    endpoints: (build) =>
      Object.fromEntries(
        Object.entries({ query, mutation, infiniteQuery }).flatMap(([kind, endpoints]) =>
          Object.entries(endpoints).map(([name, own]) => [
            name,
            build[kind]({ query: (arg) => ({ name, arg }), ...own }),
          ]),
        ),
      ),
  });
  const advisor = createAdvisor(api);
  let reducer = combineReducers({ [reducerPath]: api.reducer });
  if (advice) {
    const cache = defineCache({ types: advice.types });
    const enhancer = withRtkQuery(cache, api, { shapes: advice.shapes, edits: 'local' });
    reducer = enhance(reducer, withEntities(cache), enhancer);
  }
  const store = configureStore({
    reducer,
    middleware(standard) {
      const all = standard({ immutableCheck: false, serializableCheck: false });
      const plain = all.concat(api.middleware);
      return place === 'none' ? plain : plain[place](advisor.middleware);
    },
    enhancers: (standard) => standard({ autoBatch: false }),
  });

  return {
    ...{ api, store, answers, sent, report: advisor.report },
    /** Runs an endpoint, and whatever that sets off. A query stays subscribed. */
    async run(name, arg, answer = answers[name], more) {
      answers[name] = answer;
      const request = store.dispatch(
        api.endpoints[name].initiate(arg, { forceRefetch: true, ...more }),
      );
      const result = await request;
      await settle();
      return { ...result, unsubscribe: request.unsubscribe };
    },
    patch: (...args) => store.dispatch(api.util.updateQueryData(...args)),
    dataOf: (name, arg) => api.endpoints[name].select(arg)(store.getState()).data,
  };
}

/** The report after some calls, each `[endpoint, argument, answer]`. Names tell the queries. */
export async function advise(calls, definitions = {}) {
  const endpoints = { query: {}, mutation: {} };
  for (const [name] of calls) {
    endpoints[/^(get|fetch|list|detail|browse)/.test(name) ? 'query' : 'mutation'][name] =
      definitions[name] ?? {};
  }
  const app = createApp(endpoints);
  for (const call of calls) await app.run(...call);
  return app.report();
}

export const doubtsOf = ({ unsure }) => unsure.map(({ message }) => message).join('\n');
