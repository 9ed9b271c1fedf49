import type { Fields } from '../../common/json';
import { typeOfKey } from '../../kernel/records/keys';
import { isCounted } from '../../kernel/records/stamps';
import { UNKNOWN, type Row, type Verdict } from './judge';
import { withRows, type List } from './list';
import { arrange, isInside, type Arrival } from './place';

/** What has become of an entity. */
export interface Change {
  key: string;
  /** Null if it did not exist, and undefined if nothing is known of it. */
  before: Fields | null | undefined;
  after: Fields | null;
  /** A load brought it. So nothing says that it changed just now, or that one which is new here is new. */
  isRead?: boolean;
  /** The order of the BEGIN of our write to it. */
  began?: number;
  /** The rows of writes that were made after that one, and are confirmed. */
  later?: readonly string[];
}

/** What a change means for one list. */
interface Effect {
  /** Whether the row is now among the loaded ones. It is unset if the list keeps it as it is. */
  isShown?: boolean;
  /** What to add to the total. */
  gain?: number;
  isDoubt: boolean;
}

const ABSENT: Verdict<boolean> = { value: false, isSure: true };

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
    const { key, after, began, later = [] } = change;
    const effect = rules.types.includes(typeOfKey(key)) && effectOf(list, change, isListed);
    if (!effect) continue;
    concerning.push(change);
    isDoubt ||= effect.isDoubt;
    if (effect.isShown) arrivals.push({ key, row: after!, later });
    else if (effect.isShown === false) leaving.add(key);
    if (total !== undefined && (list.isSnapshot || !isCounted(entry, rules.total!, began)))
      total = Math.max(0, total + (effect.gain ?? 0));
  }
  const next = list.isLoaded ? withRows(list, arrange(list, leaving, arrivals), total) : entry;
  return { entry: next, concerning, isDoubt: isDoubt && list.isLoaded };
}

/** Gives undefined if the change is nothing to this list, as most are. That takes no search of it. */
function effectOf(list: List, change: Change, isListed: (key: string) => boolean) {
  const { key, before, after, isRead } = change;
  const row = after && { key, row: after };
  const was = before ? list.holds({ key, row: before }) : before === null ? ABSENT : UNKNOWN;
  const is = row ? list.holds(row) : ABSENT;
  if (isRead && !is.isSure) return undefined;
  if (isRead && !was.isSure) return row ? contradiction(list, row, is.value!, isListed) : undefined;

  const order = row && before && is.value !== false && list.compare({ key, row: before }, row);
  const hasMoved = order ? order.value !== 0 || (!order.isSure && !isRead) : false;
  if (was.isSure && is.isSure && was.value === is.value && !hasMoved) {
    // The cached row may be older than the list, and `where` may be a little off.
    const isLeftOut = is.value && change.began !== undefined && isInside(list, row!);
    if (isLeftOut ? isListed(key) : row || !isListed(key)) return undefined;
  }
  return decide(list, change, was, is, isListed(key), hasMoved);
}

/**
 * A row that is read for the first time may have been like this all along, so the answer stands. If
 * the two disagree, only the server can say which is out of date.
 */
function contradiction(list: List, row: Row, belongs: boolean, isListed: (key: string) => boolean) {
  if (!list.isLoaded || belongs === isListed(row.key)) return undefined;
  if (!belongs) return { isDoubt: true } as Effect;
  // A single page may be a later one, which the rows of earlier pages sort before.
  if (list.isSinglePage || !isInside(list, row)) return undefined;
  return { isDoubt: true, ...(!lacksFields(list, row) && { isShown: true, gain: +list.isWhole }) };
}

function decide(
  list: List,
  { key, before, after, isRead }: Change,
  was: Verdict<boolean>,
  is: Verdict<boolean>,
  isListed: boolean,
  hasMoved: boolean,
): Effect {
  const { rules, open, isWhole, isSinglePage } = list;
  const row = { key, row: after! };
  // A verdict that is not sure still says which way a row goes, if the change has turned it.
  const verdict = is.isSure || is.value !== was.value ? is.value : undefined;
  if (verdict === undefined && !isListed) return { isDoubt: true };
  const belongs = verdict ?? true;
  if (belongs && !isListed && !was.isSure && lacksFields(list, row)) return { isDoubt: true };

  /** Whether the total includes the row. */
  function wasCounted(): boolean | undefined {
    if (isListed || isWhole) return isListed;
    if (!was.isSure) return undefined;
    return was.value! && (isSinglePage || !isInside(list, { key, row: before! }));
  }
  const counted = wasCounted();
  const gain = counted === undefined ? 0 : Number(belongs) - Number(counted);

  const stays = belongs && isListed && !hasMoved && !!before;
  const isPlacedByEnd = before === null && !rules.sort;
  const inside =
    belongs && (stays || (isPlacedByEnd ? !open[rules.position] : isInside(list, row)));
  const isShown = inside ?? (isListed || !open[rules.position]);
  const isUnplaced = isShown && !stays && !list.compare(row, row).isSure;
  const isHidden = !isListed && !isShown;

  const isDoubt =
    !is.isSure ||
    inside === undefined ||
    isUnplaced ||
    // A total that is not known to include a row cannot follow it.
    (list.total !== undefined &&
      (counted === undefined || (!!isRead && gain !== 0 && !isWhole && !isListed))) ||
    // Rows move in from pages that it cannot load, or that it has dropped.
    (isSinglePage && (isShown !== isListed || counted !== belongs)) ||
    (open.start && isHidden && (gain !== 0 || hasMoved));
  return { ...(!stays && !isHidden && { isShown }), gain, isDoubt };
}

/** A row that a push only names in part must not join rows that all have more. */
function lacksFields(list: List, { key, row }: Row): boolean {
  let lacking: string[] | undefined;
  for (const item of list.keys) {
    const other = list.rowOf(item);
    if (!other || typeOfKey(other.key) !== typeOfKey(key)) continue;
    lacking = (lacking ?? Object.keys(other.row)).filter((it) => it in other.row && !(it in row));
    if (lacking.length === 0) break;
  }
  return !!lacking?.length;
}
