/** The cache's view of a forum: one-to-many with a cascade, one-to-many without, and many-to-many. */
export const forumTypes = {
  Tag: { links: { topics: ['Topic'] } },
  User: { links: { posts: ['Post'] }, inverse: { posts: 'author' } },
  Post: { links: { topic: 'Topic', author: 'User' } },
  Topic: {
    links: { posts: ['Post'], tags: ['Tag'] },
    inverse: { posts: 'topic', tags: 'topics' },
    cascade: ['posts'],
  },
};

const PAGE = 2;

/**
 * A forum that nests its answers differently each time, leaves links out, and pages by cursor.
 * `onChange` hears of each write that it applies.
 */
export function forumServer(random, onChange) {
  const tables = { Tag: new Map(), User: new Map(), Post: new Map(), Topic: new Map() };
  const all = (type) => [...tables[type].values()];
  const idsOf = (type, test) => all(type).flatMap((row) => (test(row) ? row.id : []));
  const add = (type, row) => (tables[type].set(row.id, row), row);
  const answers = new Map();
  const applied = [];
  let lastId = 10;

  for (const id of [1, 2]) for (const type of ['Tag', 'User']) add(type, { id, text: 'First' });
  for (const id of [1, 2, 3, 4, 5]) {
    add('Topic', { id, text: 'First', tags: id % 2 ? [1] : [] });
    add('Post', { id, text: 'First', topic: (id % 3) + 1, author: (id % 2) + 1 });
  }

  /** An entity with every link, as ids. */
  function flat(type, id) {
    const row = tables[type].get(id);
    const derived = {
      Tag: () => ({ topics: idsOf('Topic', ({ tags }) => tags.includes(id)) }),
      User: () => ({ posts: idsOf('Post', ({ author }) => author === id) }),
      Topic: () => ({ posts: idsOf('Post', ({ topic }) => topic === id) }),
      Post: () => ({}),
    };
    return row && { ...row, ...derived[type]() };
  }

  /** Plain fields always come. A link may come nested, as bare ids, or not at all. */
  function render(type, id, depth, required = []) {
    const entity = flat(type, id);
    for (const [field, shape] of Object.entries(forumTypes[type].links)) {
      const isRequired = required.includes(field);
      const nests = depth > 0 && (isRequired || random.chance(0.5));
      const one = (target) => (nests ? render([shape].flat()[0], target, depth - 1) : target);
      if (!isRequired && random.chance(0.4)) delete entity[field];
      else entity[field] = Array.isArray(shape) ? entity[field].map(one) : one(entity[field]);
    }
    return entity;
  }

  const newestFirst = () => idsOf('Topic', () => true).sort((a, b) => b - a);

  function read({ type, id, after = Infinity, required }) {
    if (id !== undefined) {
      return tables[type].has(id) ? { data: render(type, id, 2, required) } : { status: 404 };
    }
    const rest = newestFirst().filter((it) => it < after);
    const items = rest.slice(0, PAGE).map((it) => render('Topic', it, 1));
    return { data: { items, next: rest.length > PAGE ? rest[PAGE - 1] : null } };
  }

  function write({ verb, type, id, fields = {}, tag, isRefused, isTerse, serial }) {
    const row = tables[type].get(id);
    const lacksTopic = fields.topic !== undefined && !tables.Topic.has(fields.topic);
    if (isRefused || lacksTopic) return { status: 422 };
    if (verb !== 'create' && !row) return { status: 404 };

    if (verb === 'create') add(type, { ...fields, id: (id = ++lastId) });
    else if (verb === 'edit') add(type, { ...row, ...fields });
    else if (verb === 'tag') add(type, { ...row, tags: [...new Set([...row.tags, tag])] });
    else if (verb === 'untag') add(type, { ...row, tags: row.tags.filter((it) => it !== tag) });
    const gone = verb === 'delete' && { [type]: [id] };
    if (gone && type === 'Topic') gone.Post = flat(type, id).posts;
    for (const [name, ids] of Object.entries(gone)) for (const it of ids) tables[name].delete(it);

    if (serial !== undefined) applied.push(serial);
    const own = type === 'Post' ? ['topic', 'author'] : type === 'Topic' ? ['tags'] : [];
    const entity = () => render(type, id, random.below(2), own);
    onChange({
      verb,
      type,
      id,
      gone,
      entity: gone ? undefined : entity(),
      isOwn: serial !== undefined,
    });
    return { data: gone || (isTerse && verb !== 'create') ? null : entity() };
  }

  return {
    applied,
    flat,
    newestFirst,
    ids: (type) => idsOf(type, () => true),
    handle(request, key) {
      if (!request.verb) return read(request);
      if (key === undefined) return write(request);
      if (!answers.has(key)) answers.set(key, write(request));
      return answers.get(key);
    },
  };
}
