import { isPlainObject, MAX_DEPTH } from '../../common/json';
import { isId, type Id } from '../../entities/records/keys';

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
