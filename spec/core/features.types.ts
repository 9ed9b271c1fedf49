import { configureStore } from '@reduxjs/toolkit';
import { applyMiddleware, legacy_createStore as createStore } from 'redux';
import {
  defineEndpoints,
  enhance,
  keyDriver,
  withEntities,
  withTtl,
  wrapDriver,
} from 'redux-strata';
import type { Id, Result } from 'redux-strata';
import {
  createCache,
  createTransport,
  defineFeature,
  listEdits,
  loads,
  makeEntitySelector,
  makeListSelector,
  makeResultSelector,
  paging,
  relations,
  renames,
  requests,
  restoring,
  transactions,
  writes,
  type FeatureTools,
} from 'redux-strata/core';
import { hydrate, type Snapshot } from 'redux-strata/persist';
import { useResult, useSuspenseResult, useWrite } from 'redux-strata/react';
import { withRtkQuery } from 'redux-strata/rtk-query';
import { exactly, type Issue, type Tracker } from '../support/typeChecks';

declare const snapshot: Snapshot;
declare const state: unknown;
const send = () => null;
const app = (own = { count: 0 }) => own;

// The options of a type.
createCache(
  { types: { A: { links: { b: 'B' }, inverse: { b: 'a' } }, B: { links: { a: 'A' } } } },
  [relations()],
);
// @ts-expect-error: inverse needs relations()
createCache(
  { types: { A: { links: { b: 'B' }, inverse: { b: 'a' } }, B: { links: { a: 'A' } } } },
  [requests()],
);
const types = { User: {}, Comment: {}, Issue: { links: { comments: ['Comment'] } } } as const;
const cascading = { ...types, Issue: { ...types.Issue, cascade: ['comments'] } } as const;
createCache<Tracker>({ types }, [requests()]).actions.load({ key: 'k', request: 'k' });
createCache<Tracker>({ types: cascading }, [requests(), relations()]);
// @ts-expect-error: cascade needs relations()
createCache<Tracker>({ types: cascading }, [requests()]);
// @ts-expect-error: a factory must be called
createCache({ types }, [requests]);

// Actions, and their options.
const kernel = createCache<Tracker>({ types });
kernel.actions.merge({ Issue: { id: 1, votes: 2 } });
kernel.actions.retain({ key: 'k' });
// @ts-expect-error: votes is a number
kernel.actions.merge({ Issue: { id: 1, votes: 'many' } });
// @ts-expect-error: load needs requests()
kernel.actions.load({ key: 'k', request: 'k' });
// @ts-expect-error: append needs paging()
kernel.actions.receive({ key: 'k', data: [], append: true });
// @ts-expect-error: a write needs transactions()
createCache({ types }, [requests()]).actions.mutate({ request: 'save' });

const features = [requests(), transactions()];
const lean = createCache<Tracker, typeof features>({ types }, features);
lean.actions.mutate({ request: 'save', optimistic: [lean.actions.remove({ Issue: 1 })] });
// @ts-expect-error: insert needs listEdits()
lean.actions.insert({ key: 'k', type: 'Issue', id: 1 });
// @ts-expect-error: more needs paging()
lean.actions.load({ key: 'k', request: 'k', more: true });
// @ts-expect-error: replaces needs renames()
lean.actions.mutate({ request: 'save', shape: 'Issue', replaces: 1 });

const full = createCache({ types }, [requests(), listEdits(), paging(), renames(), restoring()]);
full.actions.insert({ key: 'k', type: 'Issue', id: 1 });
full.actions.load({ key: 'k', request: 'k', more: true });
full.actions.mutate({ request: 'save', shape: 'Issue', replaces: 1 });

// What takes a cache.
hydrate(full, snapshot);
// @ts-expect-error: hydrate needs restoring()
hydrate(lean, snapshot);
withRtkQuery(lean, { reducerPath: 'api', endpoints: {} }, { shapes: {} });
// @ts-expect-error: withRtkQuery needs transactions()
withRtkQuery(kernel, { reducerPath: 'api', endpoints: {} }, { shapes: {} });
// @ts-expect-error: endpoints need requests()
defineEndpoints(kernel, () => ({}));

const request = () => ({ url: '/issues' });
const api = defineEndpoints(lean, ({ query, mutation }) => ({
  issues: query<Issue[]>({ request, shape: ['Issue'] }),
  vote: mutation<Issue, number>({ request, shape: 'Issue' }),
  // @ts-expect-error: nextPage needs paging()
  feed: query<Issue[], number>({ request, nextPage: (_, page) => page + 1 }),
  // @ts-expect-error: replaces needs renames()
  rename: mutation<Issue, number>({ request, shape: 'Issue', replaces: (id) => id }),
}));

export function useIssues() {
  exactly<Issue[] | undefined>()(useResult(api.issues).data);
  exactly<number | undefined>()(
    useResult(api.issues, undefined, { select: (all) => all.length }).data,
  );
  exactly<string | null>()(
    useSuspenseResult(api.issues, undefined, { include: {} }).data[0]!.author,
  );
  const [vote, { data }] = useWrite(api.vote);
  exactly<Issue | undefined>()(data);
  // @ts-expect-error: it takes a number
  void vote('one');
}

// Selectors.
exactly<Issue | undefined>()(makeEntitySelector(lean, 'Issue')(state, 1));
exactly<number>()(makeEntitySelector(lean, 'Issue').recomputations());
exactly<Result<Issue[]>>()(makeResultSelector<Issue[]>(lean)(state, 'k'));
exactly<Issue[]>()(
  makeListSelector(lean, 'Issue', { filter: ({ votes }, least: number) => votes > least })(
    state,
    3,
  ),
);
// @ts-expect-error: there is no such type
makeEntitySelector(lean, 'Isue');

// The store.
const wrapped = createCache({ types, driver: wrapDriver() }, []);
exactly<number>()(createStore(enhance(app, withEntities(wrapped))).getState().current.count);
const reducer = enhance(app, withEntities(lean), withTtl(lean, { driver: keyDriver('expiry') }));
const store = configureStore({
  reducer,
  middleware: (defaults) => defaults().prepend(createTransport({ send }, [loads(), writes()])),
});
exactly<Issue[] | undefined>()((await store.dispatch(api.issues())).data);
exactly<boolean>()(store.dispatch(api.vote(1)).cancel());

const reading = createStore(reducer, applyMiddleware(createTransport({ send }, [loads()])));
exactly<Issue[] | undefined>()((await reading.dispatch(api.issues())).data);
// @ts-expect-error: onWriteError needs writes()
createTransport({ send, onWriteError() {} }, [loads()]);

// A feature of the app's own.
const voting = defineFeature('voting', {
  vote(id: Id, { read, actions }: FeatureTools<Tracker>) {
    const issue = read('Issue', id);
    return issue && actions.merge({ Issue: { id: issue.id, votes: issue.votes + 1 } });
  },
});
const idling = defineFeature('idling', { idle() {} });
const own = [requests(), transactions(), renames(), voting, idling];
const voted = createCache<Tracker, typeof own>({ types }, own);
voted.actions.vote(1);
// A list in a variable loses none of its features, though one brings in another.
voted.actions.mutate({ request: 'save', replaces: 1, optimistic: [voted.actions.idle()] });
// @ts-expect-error: it takes an id
voted.actions.vote(true);
