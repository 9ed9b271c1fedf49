// A server with inverse links and cascades. It shares no code with the cache, and keeps each link
// once, so its answers cannot disagree with each other.

export const forumTypes = {
  Topic: {
    links: { posts: ['Post'], tags: ['Tag'] },
    inverse: { posts: 'topic', tags: 'topics' },
    cascade: ['posts'],
  },
  Post: { links: { topic: 'Topic' } },
  Tag: { links: { topics: ['Topic'] } },
};

export const targetOf = (type, field) => [forumTypes[type].links[field]].flat()[0];

export function createForum(random) {
  const topics = new Set([1, 2, 3]);
  const topicOf = new Map([1, 2, 3, 4].map((id) => [id, random.pick([...topics])]));
  const tagged = new Set();
  let lastId = 4;

  const ids = (type) => ({ Topic: [...topics], Post: [...topicOf.keys()], Tag: [1, 2] })[type];
  const has = (type, id) => ids(type).includes(id);
  const linked = (field, id) =>
    ({
      topic: () => topicOf.get(id),
      posts: () => ids('Post').filter((post) => topicOf.get(post) === id),
      tags: () => ids('Tag').filter((tag) => tagged.has(`${id} ${tag}`)),
      topics: () => ids('Topic').filter((topic) => tagged.has(`${topic} ${id}`)),
    })[field]();

  /** The `required` links are always there. The others come and go, as ids or as objects. */
  function render(type, id, depth = 2, required = []) {
    const entity = { id };
    for (const field of Object.keys(forumTypes[type].links)) {
      const isRequired = required.includes(field);
      if (!isRequired && random.chance(0.5)) continue;
      const nests = isRequired || (depth > 0 && random.chance(0.5));
      const one = (it) => (nests ? render(targetOf(type, field), it, depth - 1) : it);
      const value = linked(field, id);
      entity[field] = Array.isArray(value) ? value.map(one) : one(value);
    }
    return entity;
  }

  function randomChange() {
    const [topic, post, tag] = ['Topic', 'Post', 'Tag'].map((type) => random.pick(ids(type)));
    return random.pick([
      { verb: 'place', topic, post },
      { verb: 'place', topic, post },
      { verb: 'place', topic, post: ++lastId, isNew: true },
      { verb: 'tag', topic, tag },
      { verb: 'untag', topic, tag },
      { verb: 'delete', type: 'Post', id: post },
      { verb: 'delete', type: 'Topic', id: topic },
    ]);
  }

  /** Returns false if the change is refused. */
  function apply({ verb, topic, post, tag, isNew, type, id }) {
    if (verb === 'delete') {
      if (!has(type, id) || ids(type).length === 1) return false;
      if (type === 'Post') return topicOf.delete(id);
      for (const held of linked('posts', id)) topicOf.delete(held);
      return topics.delete(id);
    }
    if (!has('Topic', topic) || (verb === 'place' && !isNew && !has('Post', post))) return false;
    if (verb === 'place') topicOf.set(post, topic);
    else tagged[verb === 'tag' ? 'add' : 'delete'](`${topic} ${tag}`);
    return true;
  }

  return { ids, has, linked, render, randomChange, apply };
}

/** The cache actions that tell of a change, from either side of its link. */
export function toActions(random, actions, { verb, topic, post, tag, type, id }) {
  if (verb === 'delete') return [actions.remove({ [type]: id })];
  const member = (parentType, parent, path, id) => ({
    parent: { type: parentType, id: parent },
    path,
    type: targetOf(parentType, path),
    id,
  });
  if (verb === 'place') {
    return random.pick([
      [actions.merge({ Post: { id: post, topic } })],
      [actions.merge({ Post: { id: post, topic: { id: topic } } })],
      [
        actions.merge({ Post: { id: post } }),
        actions.insert(member('Topic', topic, 'posts', post)),
      ],
    ]);
  }
  const sides = [member('Topic', topic, 'tags', tag), member('Tag', tag, 'topics', topic)];
  const both = actions.merge({ Topic: { id: topic }, Tag: { id: tag } });
  return [both, actions[verb === 'tag' ? 'insert' : 'detach'](random.pick(sides))];
}
