import type { Fields } from '../../common/json';
import { typeOfKey } from '../../kernel/records/keys';
import { UNKNOWN, type Row, type Verdict } from './judge';
import type { List } from './list';
import { hasCrossed, isInside, precedes } from './place';

/** What has become of an entity. */
export interface Change {
  key: string;
  /** Null if it did not exist, and undefined if nothing is known of it. */
  before: Fields | null | undefined;
  after: Fields | null;
  /** A load brought it. So nothing says that it changed just now, or that one which is new here is new. */
  isRead?: boolean;
  /** A pending write of ours may be what changed it. */
  isGuessed?: boolean;
  /** For a change that is not ours, the order of the latest word on `before`. */
  seen?: number;
  /** It is our own write, which the server knew nothing of before this order. */
  sent?: number;
  /** The rows of writes that were made after that one, and are confirmed. */
  later?: readonly string[];
}

/** What a change means for one list. */
interface Effect {
  /** True puts the row in its place among the loaded ones, and false takes it out. */
  isShown?: boolean;
  /** What to add to the total. */
  gain?: number;
  isDoubt: boolean;
}

type IsListed = (key: string) => boolean;

const ABSENT: Verdict<boolean> = { value: false, isSure: true };

const DOUBT: Effect = { isDoubt: true };

/** Gives undefined if the change is nothing to this list, as most are. */
export function effectOf(list: List, change: Change, isListed: IsListed): Effect | undefined {
  const { key, before, after, isRead } = change;
  const row = after && { key, row: after };
  const was = before ? list.holds({ key, row: before }) : before === null ? ABSENT : UNKNOWN;
  const is = row ? list.holds(row) : ABSENT;
  if (isRead && !is.isSure) return undefined;
  if (isRead && !was.isSure) return contradiction(list, { key, row: after! }, is.value!, isListed);

  const order = row && before && is.value !== false && list.compare({ key, row: before }, row);
  const hasMoved = order ? order.value !== 0 || (!order.isSure && !isRead) : false;
  if (was.isSure && is.isSure && was.value === is.value && !hasMoved) {
    // The row that we wrote to may have been older than the list, and `where` may be a little off.
    const isOwed =
      is.value && change.sent !== undefined && !list.isSinglePage && isInside(list, row!);
    const isAmiss = row ? isOwed && !isListed(key) : isListed(key);
    if (!isAmiss) return undefined;
  }
  return decide(list, change, { was, is, hasMoved, isListed: isListed(key) });
}

/**
 * A row that is read for the first time may have been like this all along, so the answer stands. If
 * the two disagree, only the server can say which is out of date.
 */
function contradiction(list: List, row: Row, belongs: boolean, isListed: IsListed) {
  if (!list.isLoaded || belongs === isListed(row.key)) return undefined;
  if (!belongs) return DOUBT;
  if (!isInside(list, row) || precedes(list, row)) return undefined;
  return lacksFields(list, row) ? DOUBT : { isShown: true, gain: +list.isWhole, isDoubt: true };
}

interface Facts {
  was: Verdict<boolean>;
  is: Verdict<boolean>;
  hasMoved: boolean;
  isListed: boolean;
}

function decide(list: List, change: Change, facts: Facts): Effect {
  const { key, before, after, isRead, seen = Infinity } = change;
  const { was, is, hasMoved, isListed } = facts;
  const { rules, open } = list;
  const row = { key, row: after! };
  // A verdict that is not sure still says which way a row goes, if the change has turned it.
  const verdict = is.isSure || is.value !== was.value ? is.value : undefined;
  if (verdict === undefined && !isListed) return DOUBT;
  const belongs = verdict ?? true;
  if (belongs && !isListed && !was.isSure && lacksFields(list, row)) return DOUBT;

  const counted = wasCounted(list, change, facts);
  const gain = counted === undefined ? 0 : Number(belongs) - Number(counted);
  // A row that was last seen before the list came may have changed before that, too.
  const mayBeOld = !isListed && (!!isRead || seen <= list.entry.stamp.order);
  const isMiscounted = counted === undefined || (gain !== 0 && mayBeOld && !list.isWhole);

  const stays = belongs && isListed && !hasMoved && !!before;
  if (stays) return { isDoubt: !is.isSure };
  if (isRead && belongs && isListed && !change.isGuessed)
    return { isShown: true, isDoubt: hasCrossed(list, row) };
  const wasAbove = !!counted && !isListed && precedes(list, { key, row: before! });
  // With no `sort`, a new row is at the end that `position` names.
  const end = belongs && before === null && !rules.sort && rules.position;
  const isAbove = belongs && end !== 'end' && precedes(list, row);
  const inside = end ? !open[end] : belongs && !(wasAbove && isAbove) && isInside(list, row);
  const isShown = inside ?? (isListed || !open[rules.position]);

  const isDoubt =
    !is.isSure ||
    inside === undefined ||
    (isShown && !list.compare(row, row).isSure) ||
    (isMiscounted && list.total !== undefined) ||
    // Rows move in from pages that the list does not have.
    wasAbove !== isAbove ||
    (list.isSinglePage && (isShown !== isListed || counted !== belongs));
  return { isShown: isShown || (isListed ? false : undefined), gain, isDoubt };
}

/** Whether the total includes a row, or undefined if only the server can tell. */
function wasCounted(list: List, { key, before }: Change, { was, isListed }: Facts) {
  if (isListed || list.isWhole) return isListed;
  if (!was.isSure) return undefined;
  const row = { key, row: before! };
  return was.value && (!isInside(list, row) || precedes(list, row));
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
