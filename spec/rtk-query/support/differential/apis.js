import { createEntityAdapter } from '@reduxjs/toolkit';
import { createApi } from '@reduxjs/toolkit/query';
import { PAGE } from './server.js';

const adapter = createEntityAdapter();

export const shapes = {
  blog: {
    posts: { items: ['Post'] },
    summaries: ['Post'],
    table: { entities: { '[id]': 'Post' } },
    ...{ post: 'Post', user: 'User', dated: ['Post'], log: ['Post'], feed: ['Post'] },
    ...{ edit: 'Post', like: 'Post', editOrRefetch: 'Post', editAfter: 'Post' },
    ...{ save: 'Post', editTagged: 'Post', add: 'Post', rename: 'User' },
  },
  office: { review: 'Post', approve: 'Post' },
};

/** The mutations that have an `onQueryStarted`. */
export const WITH_RECIPE = ['edit', 'like', 'editOrRefetch', 'editAfter', 'add', 'remove'];

/** The queries whose next answer keeps earlier rows. */
export const GROWING = ['log', 'feed'];

export const rowsOf = (data) =>
  data.items ??
  data.pages?.flat() ??
  (data.entities ? Object.values(data.entities) : [data].flat());

const query = (arg) => arg;
const common = { keepUnusedDataFor: Infinity, tagTypes: ['Post'] };
const LIST = { type: 'Post', id: 'LIST' };
const tagOf = (id) => ({ type: 'Post', id });

function defineQueries(build, streams) {
  async function onCacheEntryAdded(arg, { updateCachedData, cacheDataLoaded, cacheEntryRemoved }) {
    await cacheDataLoaded.catch(() => {});
    streams.add(updateCachedData);
    await cacheEntryRemoved;
    streams.delete(updateCachedData);
  }
  return {
    posts: build.query({
      query,
      providesTags: (data) => [LIST, ...(data?.items ?? []).map(({ id }) => tagOf(id))],
    }),
    post: build.query({ query, providesTags: (_, __, id) => [tagOf(id)], onCacheEntryAdded }),
    summaries: build.query({ query, onCacheEntryAdded }),
    user: build.query({ query }),
    table: build.query({
      query,
      transformResponse: (rows) => adapter.addMany(adapter.getInitialState(), rows),
    }),
    dated: build.query({
      query,
      transformResponse: (rows) => rows.map((it) => ({ ...it, editedAt: new Date(it.editedAt) })),
    }),
    log: build.query({
      query,
      serializeQueryArgs: () => 'log',
      merge: (rows, more) => void rows.push(...more),
    }),
    ...(build.infiniteQuery && {
      feed: build.infiniteQuery({
        query: ({ pageParam }) => pageParam,
        providesTags: [LIST],
        infiniteQueryOptions: {
          initialPageParam: 0,
          getNextPageParam: (page, _, start) => (page.length === PAGE ? start + PAGE : undefined),
        },
      }),
    }),
  };
}

/** RTK's recipes. `onPatch` hears which cells each of them writes. */
function defineMutations(build, getApi, onPatch) {
  /** Patches some entries, and gives the undo. */
  function patch(dispatch, names, { id, field }, recipe) {
    const { util, endpoints } = getApi();
    const undos = names
      .filter((name) => endpoints[name])
      .map((name) => {
        const arg = name === 'post' ? id : undefined;
        const { undo } = dispatch(
          util.updateQueryData(name, arg, (data) => void (data && recipe(data))),
        );
        if (field !== 'rows') onPatch({ name, arg, id, field });
        return () => {
          // An undo goes by index, so it may reach any row, or throw if the list has got shorter.
          onPatch({ name, arg, field: field === 'rows' ? undefined : field, isUndo: true });
          undo();
        };
      });
    return () => undos.forEach((undo) => undo());
  }

  const patchRow = (dispatch, cell, change) =>
    patch(dispatch, ['posts', 'post', 'table', 'dated', 'log', 'feed'], cell, (data) =>
      rowsOf(data)
        .filter((row) => row?.id === cell.id)
        .forEach(change),
    );
  const setTitle = ({ id, title }, dispatch) =>
    patchRow(dispatch, { id, field: 'title' }, (row) => (row.title = title));

  const optimistic = (start, more) =>
    build.mutation({
      query,
      onQueryStarted: (arg, { dispatch, queryFulfilled }) =>
        queryFulfilled.catch(start(arg, dispatch)).catch(() => {}),
      ...more,
    });

  return {
    edit: optimistic(setTitle),
    like: optimistic(({ id }, dispatch) =>
      patchRow(dispatch, { id, field: 'likes' }, (row) => row.likes++),
    ),
    editOrRefetch: optimistic((arg, dispatch) => {
      setTitle(arg, dispatch);
      return () => dispatch(getApi().util.invalidateTags([tagOf(arg.id)]));
    }),
    add: optimistic(
      ({ draft }, dispatch) =>
        patch(dispatch, ['posts', 'table'], { field: 'rows' }, (data) =>
          data.items ? data.items.unshift(draft) : adapter.addOne(data, draft),
        ),
      { invalidatesTags: (_, error) => (error ? [] : [LIST]) },
    ),
    remove: optimistic(({ id }, dispatch) =>
      patch(dispatch, ['posts', 'table'], { field: 'rows' }, (data) => {
        if (!data.items) return adapter.removeOne(data, id);
        const index = data.items.findIndex((row) => row?.id === id);
        if (index >= 0) data.items.splice(index, 1);
      }),
    ),
    editAfter: build.mutation({
      query,
      async onQueryStarted({ id }, { dispatch, queryFulfilled }) {
        const { data } = await queryFulfilled.catch(() => ({}));
        if (data) patch(dispatch, ['post'], { id }, (post) => Object.assign(post, data));
      },
    }),
    editTagged: build.mutation({ query, invalidatesTags: (_, __, { id }) => [tagOf(id)] }),
    save: build.mutation({ query }),
    rename: build.mutation({ query }),
  };
}

/** Two apis over the same posts. `streams` has the `updateCachedData` of each open stream. */
export function defineApis(baseQuery, onPatch) {
  const streams = new Set();
  const blog = createApi({
    ...{ ...common, baseQuery, reducerPath: 'blog' },
    extractRehydrationInfo: ({ type, payload }) => (type === 'rehydrate' ? payload : undefined),
    endpoints: (build) => ({
      ...defineQueries(build, streams),
      ...defineMutations(build, () => blog, onPatch),
    }),
  });
  const office = createApi({
    ...{ ...common, baseQuery, reducerPath: 'office' },
    endpoints: (build) => ({ review: build.query({ query }), approve: build.mutation({ query }) }),
  });
  return { blog, office, streams };
}
