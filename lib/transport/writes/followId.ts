import { isPlainObject, MAX_DEPTH } from '../../common/json';
import { findCache } from '../../entities/read/locate';
import { entityKey, isId, type Id } from '../../entities/records/keys';
import { writesOfTransaction } from '../../entities/transactions/pendingIndex';
import type { StrataMeta } from '../../entities/write/meta';
import type { QueueContext } from './context';
import { cacheOf, type StoredWrite } from './write';

/** `name` is the property, or with a leading slash the part of the URL before the id. */
type MapId = (id: Id, name: string) => Id | undefined;

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function mapUrl(url: string, map: MapId): string {
  const parts = url.split(/([/?&=#])/);
  const mapPart = (part: string, index: number) => {
    const id = index % 2 === 0 && part ? map(decode(part), `/${parts[index - 2]}`) : undefined;
    return id === undefined ? part : encodeURIComponent(id);
  };
  return parts.map(mapPart).join('');
}

/** Replaces those values of a request, and parts of its URL, for which `map` gives another. */
export function mapIds<T>(request: T, map: MapId): T {
  const seen = new Map<unknown, unknown>();

  function visit(value: unknown, name: string, depth: number): unknown {
    if (name === 'url' && typeof value === 'string') return mapUrl(value, map);
    if (isId(value)) return map(value, name) ?? value;
    const isList = Array.isArray(value);
    if (!isList && !isPlainObject(value)) return value;
    if (seen.has(value) || depth > MAX_DEPTH) return seen.get(value) ?? value;

    seen.set(value, value);
    for (const [field, inner] of Object.entries(value)) {
      const next = visit(inner, isList ? name : field, depth + 1);
      if (Object.is(next, inner)) continue;
      if (seen.get(value) === value) seen.set(value, isList ? [...value] : { ...value });
      Object.assign(seen.get(value)!, { [field]: next });
    }
    return seen.get(value);
  }

  return visit(request, '', 0) as T;
}

/**
 * Gives a function that points a later write at an entity's new id. Unlike a temporary id, the old
 * one may be an ordinary word or number, so it is replaced only where its place says what it is.
 */
export function followId(
  context: QueueContext,
  rename: StoredWrite,
  { type, from, to }: NonNullable<StrataMeta['replaced']>,
): (write: StoredWrite) => StoredWrite {
  const definition = context.caches.get(cacheOf(rename)!)!;
  const { pending } = findCache(definition, context.getState())!;
  const isOld = (id: unknown) => `${id}` === `${from}`;
  const oldKey = entityKey(type, from);
  const places = new Set<string>();
  mapIds(rename.request, (id, name) => void (isOld(id) && places.add(name)));

  /** As in `article`, `/articles`, `articleId` and `article_slug`. */
  function isNamedForType(name: string): boolean {
    const plain = name.replace(/[/_-]/g, '').toLowerCase();
    if (!plain.startsWith(type.toLowerCase())) return false;
    const field = plain.slice(type.length).replace(/s$/, '');
    if (field === '' || field === 'id') return true;
    try {
      return isOld(definition.findType(type)!.idOf({ [field]: from }));
    } catch {
      return false;
    }
  }

  return (write) => {
    const isTouched = write.touches.includes(oldKey);
    const request = mapIds(write.request, (id, name) => {
      const isSamePlace = places.has(name) && (isTouched || name.startsWith('/'));
      return isOld(id) && (isSamePlace || isNamedForType(name)) ? to : undefined;
    });
    if (!isTouched && request === write.request) return write;
    // The reducer has the guess as it now is.
    const [guess] = writesOfTransaction(pending, write.id);
    return {
      ...write,
      action: { ...write.action, payload: (guess?.action ?? write.action).payload },
      request,
      touches: write.touches.map((key) => (key === oldKey ? entityKey(type, to) : key)),
      replaces: isOld(write.replaces) ? to : write.replaces,
      invalidates: write.invalidates?.map((it) =>
        'id' in it && it.type === type && isOld(it.id) ? { type, id: to } : it,
      ),
    };
  };
}
