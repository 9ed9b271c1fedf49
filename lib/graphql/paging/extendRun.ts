import type { Fields } from '../../common/json';
import type { Page } from './page';
import {
  cursorOf,
  identitiesOf,
  identityOf,
  namesOf,
  offsetOf,
  statedKey,
  type IsGone,
  type Notes,
  type Run,
} from './run';

/** A page as the server gave it, in the page's direction. */
export interface Fetched {
  /** Undefined if it says nothing about them. */
  items: unknown[] | undefined;
  info: Fields;
  cursors: Notes['cursors'];
}

/** Replaces the part of an oriented run that a page covers. */
export function extendRun(run: Run, page: Page, fetched: Fetched, isGone: IsGone): Run {
  if (page.count === 0) return withStated(run, page, fetched.info);
  if (!fetched.items) return run;
  const { info } = fetched;
  const names = namesOf(page);
  const offset = offsetOf(run, page, isGone);
  // An item that failed must not take the place of one that others show.
  const fresh = fetched.items.map((it, at) => (it === false ? (run.items[offset + at] ?? it) : it));
  const renewed = { ...run, cursors: fetched.cursors && { ...run.cursors, ...fetched.cursors } };

  const flag = info[names.ahead];
  const isLast = typeof flag === 'boolean' ? !flag : fresh.length < page.count;
  const [before, following] = [run.items.slice(0, offset), run.items.slice(offset)];
  const next = fresh.length > 0 ? indexAfter(following, fresh.at(-1)) : 0;
  const head = without(before, fresh);
  const tail = isLast || next < 0 ? [] : without(following.slice(next), fresh);
  const items = [...head, ...fresh, ...tail];

  // Items that have moved show that the list has changed, and perhaps not only there.
  const placed = (list: unknown[]) =>
    list.filter((it) => !isGone(it) && (page.kind === 'offset' || cursorOf(run, it) !== null));
  const [first, last] = [fresh[0], fresh.at(-1)].map((it) => it && cursorOf(renewed, it));
  const hasLostHead = placed(head).length < placed(before).length;
  // With nothing left before it, the page would pass for the start of the run.
  if (hasLostHead && placed(head).length === 0)
    return { ...run, unchecked: identitiesOf(run.items) };
  const hasShifted =
    placed(without(following.slice(0, next), fresh)).length > 0 ||
    (next > 0 && (cursorOf(run, following[next - 1]) ?? last) !== last);
  // A server that cuts a page short has not confirmed the rest of what was asked for.
  const unanswered = fresh.length > 0 ? tail.slice(0, Math.max(0, page.count - fresh.length)) : [];
  const doubted = new Set([
    ...(run.unchecked ?? []),
    ...identitiesOf(hasLostHead ? head : []),
    ...identitiesOf(hasShifted ? tail : unanswered),
  ]);
  const kept = identitiesOf([...head, ...tail]);
  const unchecked = kept.filter((it) => doubted.has(it));
  const wasInDoubt = doubted.has(identityOf(fresh.at(-1)));
  const seams = run.seams?.filter(([, it]) => kept.includes(it)) ?? [];
  const neighbour = identityOf(tail.find((it) => !isGone(it)));
  if (wasInDoubt && neighbour !== undefined && !doubted.has(neighbour))
    seams.push([identityOf(fresh.at(-1)), neighbour]);

  const { [names.behind]: behind, [names.start]: start, [names.end]: end } = info;
  const lastEnd = fresh.length > 0 ? undefined : run.end;
  const extended: Run = {
    ...run,
    items,
    atEnd:
      isLast ||
      (run.atEnd &&
        next >= 0 &&
        (tail.some((it) => !isGone(it)) || (flag === undefined && !wasInDoubt))),
    cursors: renewed.cursors && cursorsOf(items, renewed.cursors),
    end: tail.length > 0 ? run.end : end == null || end === last ? lastEnd : end,
    unchecked: unchecked.length > 0 ? unchecked : undefined,
    seams: seams.length > 0 ? seams : undefined,
    step: Math.max(run.step ?? 0, page.count),
    byOffset: page.kind === 'offset' || undefined,
  };
  return withStated(extended, page, {
    ...(behind === (page.cursor === undefined) && { [names.behind]: behind }),
    ...(start != null && start !== first && { [names.start]: start }),
  });
}

function withStated(run: Run, page: Page, info: Fields): Run {
  const all = Object.entries({ ...run.stated, [statedKey(page)]: info });
  const said = all.filter(([, it]) => Object.keys(it).length > 0);
  return { ...run, stated: said.length > 0 ? Object.fromEntries(said) : undefined };
}

export function indexAfter(items: readonly unknown[], item: unknown): number {
  const identity = identityOf(item);
  return (identity !== undefined && items.findIndex((it) => identityOf(it) === identity) + 1) || -1;
}

export function without(items: readonly unknown[], others: readonly unknown[]): unknown[] {
  const known = new Set(identitiesOf(others));
  return items.filter((item) => !known.has(identityOf(item)));
}

function cursorsOf(items: unknown[], cursors: Fields): Fields {
  const keys = items.filter((item): item is string => typeof item === 'string' && item in cursors);
  return Object.fromEntries(keys.map((key) => [key, cursors[key]]));
}
