import { hasSameItems, isEqual } from '../../common/equality';
import { getOwn, isObject, type Fields } from '../../common/json';
import { notesKey } from './page';
import { cursorOf, identitiesOf, identityOf, putRun, readRun, type Run } from './run';

/** The fields of a restored object that would lose pages which the older copy has, with those pages. */
export function keepPages(older: Fields, newer: Fields): Fields {
  const kept: Fields = {};
  for (const [key, value] of Object.entries(newer)) {
    const old = getOwn(older, key);
    if (notesKey(key) in newer && notesKey(key) in older) {
      const [long, short] = [older, newer].map((source) => readRun(source, '', key));
      const run = long && short && withLaterItems(long, short);
      if (run) putRun((at, stored) => (kept[at] = stored), run, true);
    } else if (isObject(old) && isObject(value) && old.__typename === value.__typename) {
      const inner = keepPages(old, value);
      if (Object.keys(inner).length > 0) kept[key] = { ...value, ...inner };
    }
  }
  return kept;
}

function withLaterItems(older: Run, newer: Run): Run | undefined {
  const isBackward = /:(last|before:.*)$/.test(newer.key);
  const extra = older.items.length - newer.items.length;
  if (extra <= 0 || (isBackward ? newer.atStart : newer.atEnd)) return undefined;

  const offset = isBackward ? extra : 0;
  const shared = older.items.slice(offset, offset + newer.items.length);
  const { edges, pageInfo, ...counts } = newer.connection ?? {};
  const isSame =
    hasSameItems(shared.map(identityOf), newer.items.map(identityOf)) &&
    newer.items.every((item, at) => agree(cursorOf(older, shared[at]), cursorOf(newer, item))) &&
    Object.entries(counts).every(([name, value]) => agree(older.connection?.[name], value));
  // The newer copy may have been asked for other fields of the same edges.
  const items = older.items.map((item, at) => {
    const other = isSame && newer.items[at - offset];
    return isObject(item) && isObject(other) ? { ...item, ...other } : item;
  });
  return {
    ...older,
    items,
    connection: older.connection && { ...older.connection, ...counts },
    stated: (older.stated ?? newer.stated) && { ...older.stated, ...newer.stated },
    unchecked: isSame && !newer.unchecked ? older.unchecked : identitiesOf(items),
  };
}

const agree = (a: unknown, b: unknown) => a == null || b == null || isEqual(a, b);
