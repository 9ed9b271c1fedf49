import { isResultKey, typeOfKey } from '../../kernel/records/keys';
import { forEachChange, visible, type CacheState } from '../../kernel/records/state';
import { visibleKeys } from '../inspect';

/** The keys of a cache, in the order in which the panel lists them. */
export interface Catalog {
  results: string[];
  types: [name: string, keys: string[]][];
}

/** Gives a function that makes the catalog again only when a record has come or gone. */
export function createCataloguer(): (state: CacheState) => Catalog {
  let last: { state: CacheState; catalog: Catalog } | undefined;
  return (state) => {
    const catalog =
      last && hasSameKeys(last.state, state) ? last.catalog : catalogOf(visibleKeys(state));
    last = { state, catalog };
    return catalog;
  };
}

function hasSameKeys(before: CacheState, after: CacheState): boolean {
  let isSame = true;
  forEachChange(before, after, (key, entry) => {
    isSame &&= !entry?.row === !visible(before, key)?.row;
  });
  return isSame;
}

export function catalogOf(keys: string[]): Catalog {
  const results: string[] = [];
  const types = new Map<string, string[]>();
  for (const key of keys.sort()) {
    if (isResultKey(key)) results.push(key);
    else if (types.has(typeOfKey(key))) types.get(typeOfKey(key))!.push(key);
    else types.set(typeOfKey(key), [key]);
  }
  for (const keys of types.values()) {
    // This puts 9 before 10, at a fraction of a collator's cost.
    if (keys.every((key) => /:\d+$/.test(key))) keys.sort((a, b) => a.length - b.length);
  }
  return { results, types: [...types] };
}
