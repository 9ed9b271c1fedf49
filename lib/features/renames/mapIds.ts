import { mapLeaves } from '../../common/mapLeaves';
import { isId, type Id } from '../../kernel/records/keys';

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
  return mapLeaves(request, (leaf, name) => {
    if (name === 'url' && typeof leaf === 'string') return mapUrl(leaf, map);
    return isId(leaf) ? (map(leaf, name) ?? leaf) : leaf;
  });
}
