import type { Definition } from '../../kernel/definition/definition';
import { entityKey } from '../../kernel/records/keys';
import type { Replaced, StoredWrite } from '../../transport/writes/write';
import { mapIds } from './mapIds';

/**
 * Gives a function that points a later write at an entity's new id. Unlike a temporary id, the old
 * one may be an ordinary word or number, so it is replaced only where its place says what it is.
 */
export function followId(
  definition: Definition,
  rename: StoredWrite,
  replaced: Replaced,
): (write: StoredWrite, resultKeys: string[]) => StoredWrite {
  const { type, from, to } = replaced;
  const isOld = (id: unknown) => `${id}` === `${from}`;
  const oldKey = entityKey(type, from);
  const places = new Set<string>();
  mapIds(rename.request, (id, name) => void (isOld(id) && places.add(name)));

  // As in `article`, `/articles`, `articleId` and `article_slugs`.
  const plain = (name: string) => name.replace(/[/_-]|s$/g, '').toLowerCase();
  const { idField = '' } = definition.requireType(type, 'replaces');
  const names = ['', 's', 'id', idField].map((end) => plain(type + end));

  return (write, keys) => {
    const isTouched = write.touches.includes(oldKey);
    const request = mapIds(write.request, (id, name) => {
      const isSamePlace = places.has(name) && (isTouched || name.startsWith('/'));
      return isOld(id) && (isSamePlace || names.includes(plain(name))) ? to : undefined;
    });
    if (!isTouched && request === write.request) return write;
    // A key is free text, so this is a guess. A wrong one only makes some other result stale.
    const missed = keys
      .filter((key) => key.includes(`${from}`))
      .map((key) => key.split(`${from}`).join(`${to}`));
    return {
      ...write,
      ...(missed.length > 0 && { missed: [...(write.missed ?? []), ...missed] }),
      follows: [...(write.follows ?? []), replaced],
      request,
      touches: write.touches.map((key) => (key === oldKey ? entityKey(type, to) : key)),
      replaces: isOld(write.replaces) ? to : write.replaces,
      invalidates: write.invalidates?.map((it) =>
        'id' in it && it.type === type && isOld(it.id) ? { type, id: to } : it,
      ),
    };
  };
}
