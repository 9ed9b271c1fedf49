import { times } from '../data/issues.js';
import { expectData } from '../support/expect-data.js';
import { record, totalChanges } from '../support/fixtures.js';
import { timed } from '../support/meters.js';

// Each entry has ten posts, and shares five with the next. Each is subscribed to, as by a hook.
const STEP = 5;

const amongEntries = (makeSample) => (count) => ({
  needs: ['createApi'],
  async setUp({ createApi }, flag) {
    const posts = times((count + 1) * STEP, (id) => ({ id, title: `Post ${id}`, likes: id % 50 }));
    const page = (n) => posts.slice(n * STEP, (n + 2) * STEP);
    const api = createApi((n) => JSON.parse(JSON.stringify(page(n))));
    await Promise.all(times(count, api.fetch));
    const watchers = times(count, (n) => record((listener) => api.watch(n, listener)));
    let turn = 0;

    return () => {
      const entry = turn % (count - 1);
      const post = posts[(entry + 1) * STEP];
      post.title = `Title ${turn++}`;
      const changesBefore = totalChanges(watchers);
      return timed(
        () => makeSample(api, entry, post),
        () => {
          expectData(watchers[entry].shown, page(entry));
          if (watchers[entry + 1].shown[0].title !== post.title)
            flag('the other entry stays outdated');
          if (totalChanges(watchers) > changesBefore + 2) flag('unaffected entries get new data');
        },
      );
    };
  },
});

export const changeAmongEntries = amongEntries((api, _, { id, title }) => api.rename(id, title));

export const refetchAmongEntries = amongEntries((api, entry) => api.refetch(entry));

const inLongEntry = (makeSample) => (length) => ({
  needs: ['createApi'],
  async setUp({ createApi }) {
    const posts = times(length, (id) => ({ id, title: `Post ${id}`, likes: id % 50 }));
    const api = createApi(() => JSON.parse(JSON.stringify(posts)));
    await api.fetch(0);
    const watcher = record((listener) => api.watch(0, listener));
    let turn = 0;

    return () => {
      const post = posts[(turn++ * 7) % length];
      post.likes++;
      return timed(
        () => makeSample(api, post),
        () => expectData(watcher.shown, posts),
      );
    };
  },
});

export const refetchLongEntry = inLongEntry((api) => api.refetch(0));

export const patchLongEntry = inLongEntry((api, { id }) =>
  api.patch(0, (posts) => void posts[id].likes++),
);
