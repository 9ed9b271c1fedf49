const POST_FIELDS = ['title', 'body', 'likes', 'editedAt', 'cover'];
export const PAGE = 2;

export const authorOf = (id) => (id % 2 ? 'ada' : 'bo');

export const makePost = (id, make) => ({
  id,
  ...Object.fromEntries(POST_FIELDS.map((field) => [field, make(id, field)])),
});

/** The answers to all queries, from a copy of the data. */
function readerOf(posts, users) {
  const full = (post) => ({ ...post, author: users[authorOf(post.id)] });
  const summary = ({ id, title, likes, cover: { small } }) => {
    return { id, title, likes, cover: { small }, author: authorOf(id) };
  };
  const all = () => posts.map(full);
  const one = (id) => all().find((post) => post.id === id);
  const page = (start) => all().slice(start, start + PAGE);
  return {
    posts: () => ({ items: all() }),
    post: one,
    summaries: () => posts.map(summary),
    user: (id) => ({ ...users[id], posts: posts.filter((it) => authorOf(it.id) === id) }),
    table: all,
    dated: all,
    log: page,
    feed: page,
    review: one,
  };
}

export function createServer({ make }) {
  let posts = [1, 2, 3, 4].map((id) => makePost(id, make));
  let lastId = posts.length;
  const users = {};
  const rename = (id) => (users[id] = { id, name: make(id, 'name') });
  ['ada', 'bo'].forEach(rename);

  const snapshot = () => readerOf(posts, { ...users });

  function edit(id, ...fields) {
    const changes = [...fields, 'editedAt'].map((field) => [field, make(id, field)]);
    posts = posts.map((it) => (it.id === id ? { ...it, ...Object.fromEntries(changes) } : it));
    return snapshot().post(id);
  }

  function add() {
    posts = [makePost(++lastId, make), ...posts];
    return snapshot().post(lastId);
  }

  function remove(id) {
    const post = snapshot().post(id);
    posts = posts.filter((it) => it.id !== id);
    return post && null;
  }

  /** Does a write. Gives its answer, or `undefined` if there is no such post. */
  function write(name, id) {
    if (name === 'add') return add();
    if (name === 'remove') return remove(id);
    if (name === 'rename') return rename(authorOf(id));
    if (name === 'like') return edit(id, 'likes');
    return name === 'save' ? edit(id, 'title', 'body', 'cover') : edit(id, 'title');
  }

  return { snapshot, write };
}
