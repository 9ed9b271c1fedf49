import { applyMiddleware, legacy_createStore as createStore } from 'redux';
import {
  createSelectors,
  defineCache,
  enhance,
  sweeperMiddleware,
  tempId,
  transportMiddleware,
  withEntities,
  withTtl,
} from 'redux-strata';
import { forumTypes } from './forumServer';

const cache = defineCache({ types: forumTypes });
const { detach, insert, invalidate, load, merge, mutate, remove } = cache.actions;
const selectors = createSelectors(cache);

const FEED = { key: 'feed', shape: { items: ['Topic'] } };

const detail = (type, id, ...required) => ({
  key: `${type} ${id}`,
  shape: type,
  request: { type, id, required },
});

/** What the app can show. Each is loaded when it is first shown. */
export const screens = [
  { ...FEED, request: {} },
  ...[1, 2, 3].map((id) => detail('Topic', id, 'posts', 'tags')),
  detail('User', 1, 'posts'),
  detail('Tag', 1, 'topics'),
  detail('Post', 1, 'topic'),
];

/** A store, and what a user of the forum can do with it. */
export function forumApp(random, { clock, ...transport }) {
  const store = createStore(
    enhance((state = {}) => state, withEntities(cache), withTtl(cache, { keepUnused: 20_000 })),
    applyMiddleware(
      transportMiddleware({ clock, ...transport }),
      sweeperMiddleware(cache, { clock }),
    ),
  );
  const { dispatch, getState } = store;
  const shown = new Set();
  const selectResult = selectors.makeResultSelector();
  const result = (key) => selectResult(getState(), key);
  const lists = Object.keys(forumTypes).map((type) => [type, selectors.makeListSelector(type)]);
  const pickId = (type) => random.pick(new Map(lists).get(type)(getState()))?.id;
  store.subscribe(() => shown.forEach(({ key }) => result(key)));

  const intoFeed = (id) =>
    insert({ key: 'feed', path: 'items', type: 'Topic', id, position: 'start' });

  function randomWrite(serial) {
    const [topic, post, tag] = ['Topic', 'Post', 'Tag'].map(pickId);
    const text = `Text ${serial}`;
    const temp = tempId();
    const tagging = { parent: { type: 'Topic', id: topic }, path: 'tags', type: 'Tag', id: tag };
    const edit = (verb, type, id, fields, ...more) => ({
      request: { verb, type, id: verb === 'create' ? undefined : id, fields },
      optimistic: [merge({ [type]: { id, ...fields } }), ...more],
      ...(verb === 'create' && { creates: id }),
    });
    const erase = (type, id) => ({
      request: { verb: 'delete', type, id },
      optimistic: [remove({ [type]: id })],
    });
    const retag = (verb, change) => ({
      request: { verb, type: 'Topic', id: topic, tag },
      optimistic: [change(tagging)],
    });
    const choices = [
      edit('create', 'Topic', temp, { text, tags: [] }, intoFeed(temp)),
      topic && edit('create', 'Post', temp, { text, topic, author: 1 + random.below(2) }),
      topic && edit('edit', 'Topic', topic, { text }),
      post && edit('edit', 'Post', post, { text }),
      post && topic && edit('edit', 'Post', post, { topic }),
      post && erase('Post', post),
      topic && random.chance(0.5) && erase('Topic', topic),
      topic && tag && retag('tag', insert),
      topic && tag && retag('untag', detach),
    ];
    return random.pick(choices.filter(Boolean));
  }

  return {
    store,
    shown,
    result,
    /** An entity with its links as ids, so that those of uncached entities show too. */
    row: (type, id) => selectors.makeEntitySelector(type, { include: {} })(getState(), id),
    pending: () => selectors.selectStats(getState()).pending,
    show(screen, force) {
      shown.add(screen);
      result(screen.key);
      dispatch(load({ ...screen, force }));
    },
    loadMore() {
      const after = result('feed').data?.next;
      if (after) dispatch(load({ ...FEED, request: { after }, append: true }));
    },
    write(serial) {
      const { request, ...rest } = randomWrite(serial);
      const traits = { serial, isRefused: random.chance(0.1), isTerse: random.chance(0.3) };
      return dispatch(mutate({ ...rest, request: { ...request, ...traits }, shape: request.type }));
    },
    /** An autosave. */
    type(serial) {
      const [id, fields] = [1, { text: `Text ${serial}` }];
      const request = { verb: 'edit', type: 'User', id, fields, serial };
      const optimistic = [merge({ User: { id, ...fields } })];
      dispatch(mutate({ request, optimistic, shape: 'User', supersedes: 'typing' }));
    },
    /** A push that only says what has changed. */
    doubt({ verb, type, id, gone }, isExact) {
      if (gone) return dispatch(remove(gone));
      // A link has two sides, and a list may have gained a member.
      const isText = verb === 'edit' && type !== 'Post';
      dispatch(
        isText && isExact ? invalidate({ type, id }) : invalidate({ type: 'Topic' }, { type }),
      );
    },
    hear({ verb, type, id, gone, entity }) {
      dispatch(gone ? remove(gone) : merge({ [type]: entity }));
      if (verb === 'create' && type === 'Topic') dispatch(intoFeed(id));
    },
  };
}
