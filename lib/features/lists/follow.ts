import { typeOfKey } from '../../kernel/records/keys';
import { isCounted } from '../../kernel/records/stamps';
import { effectOf, type Change } from './effect';
import { withRows, type List } from './list';
import { arrange, type Arrival } from './place';

/** Up to this many changes each search the list. More share a set. */
const FEW = 8;

/** Works out what some changes make of a list. `concerning` are those that mattered to it. */
export function follow(list: List, changes: readonly Change[]) {
  const { keys, rules, entry } = list;
  let members: Set<string> | undefined;
  const isListed = (key: string) =>
    changes.length > FEW ? (members ??= new Set(keys)).has(key) : keys.includes(key);

  const concerning: Change[] = [];
  const leaving = new Set<string>();
  const arrivals: Arrival[] = [];
  let { total } = list;
  let isDoubt = false;
  for (const change of changes) {
    const { key, after, sent, later = [] } = change;
    const effect = rules.types.includes(typeOfKey(key)) && effectOf(list, change, isListed);
    if (!effect) continue;
    concerning.push(change);
    isDoubt ||= effect.isDoubt;
    if (effect.isShown) arrivals.push({ key, row: after!, later });
    else if (effect.isShown === false) leaving.add(key);
    if (total !== undefined && (list.isSnapshot || !isCounted(entry, rules.total!, sent)))
      total = Math.max(0, total + (effect.gain ?? 0));
  }
  if (!list.isLoaded) return { entry, keys, concerning, isDoubt: false };
  const arranged = arrange(list, leaving, arrivals);
  return { entry: withRows(list, arranged, total), keys: arranged, concerning, isDoubt };
}
