import { hasSameItems } from '../../common/equality';
import { indexAfter, without } from './extendRun';
import { identitiesOf, identityOf, type IsGone, type Run } from './run';

/** The two runs share items, but not as two ends of one list would. */
export const CONFLICT = 'conflict';

/** Joins the front and the back into the whole list, if the one ends as the other begins. */
export function bridge(front: Run, back: Run, isGone: IsGone): Run | typeof CONFLICT | undefined {
  function trusted({ unchecked }: Run, items: readonly unknown[]) {
    const doubted = new Set(unchecked);
    const live = items.filter((item) => !isGone(item));
    const end = live.findIndex((item) => doubted.has(identityOf(item)));
    return end < 0 ? live : live.slice(0, end);
  }
  const head = trusted(front, front.items);
  const tail = trusted(back, [...back.items].reverse()).reverse();
  const rest = without(tail, head);
  if (rest.length === tail.length || !front.atStart || !back.atEnd) return undefined;

  const count = indexAfter(tail, head.at(-1));
  const [ending, beginning] = [head.slice(-count), tail.slice(0, count)].map(identitiesOf);
  if (count < 0 || !hasSameItems(ending!, beginning!)) return CONFLICT;
  return {
    ...front,
    items: [...head, ...rest],
    atEnd: true,
    end: back.end,
    cursors: front.cursors && { ...back.cursors, ...front.cursors },
    stated: (front.stated ?? back.stated) && { ...back.stated, ...front.stated },
    unchecked: undefined,
  };
}
