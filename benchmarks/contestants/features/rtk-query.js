// Plain RTK Query. To change a post everywhere, an app tags it and patches each entry with that tag.
import { postsApi, postsApp } from '../../support/posts-api.js';

export function createApi(answer) {
  const api = postsApi(answer, (posts) => posts.map(({ id }) => ({ type: 'Post', id })));
  const { store, ...app } = postsApp(api);
  const { selectInvalidatedBy, updateQueryData } = api.util;

  return {
    ...app,
    rename(id, title) {
      const recipe = (posts) => void (posts.find((post) => post.id === id).title = title);
      for (const entry of selectInvalidatedBy(store.getState(), [{ type: 'Post', id }])) {
        store.dispatch(updateQueryData(entry.endpointName, entry.originalArgs, recipe));
      }
    },
  };
}
