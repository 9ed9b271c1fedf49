import type { Fields } from '../../common/json';
import { linksOfRecord, type Definition } from '../../kernel/definition/definition';
import { resolveLinks } from '../../kernel/definition/links';
import { warnOnce } from '../../kernel/definition/warnOnce';
import { idOfLink } from '../../kernel/read/idOfLink';
import { typeOfKey } from '../../kernel/records/keys';
import type { Edge as Row, Entry } from '../../kernel/records/state';
import { isTempId } from '../transactions/tempId';
import type { Rules } from './rules';

export type { Row };

/** What `where` or `sort` said. It is not sure if it could not tell, or read a field that is not cached. */
export interface Verdict<T> {
  value: T | undefined;
  isSure: boolean;
}

export const UNKNOWN: Verdict<never> = { value: undefined, isSure: false };

export type Judge = ReturnType<typeof createJudge>;

/** Runs the app's functions on stored rows. It serves one change of state. */
export function createJudge(definition: Definition, find: (key: string) => Entry | undefined) {
  const views = new Map<Fields, Fields>();
  let misses = 0;

  const watched: ProxyHandler<Fields> = {
    get(row, field: string) {
      if (!(field in row) && typeof field === 'string') misses++;
      return row[field];
    },
  };

  function viewOf({ key, row }: Row): Fields {
    let view = views.get(row);
    if (view) return view;
    const holder = { key, entry: { key, row } as Entry };
    const idOf = (target: string) =>
      idOfLink(definition, { key: target, entry: find(target) }, holder);
    view = new Proxy(resolveLinks(row, linksOfRecord(definition, key, row), idOf), watched);
    views.set(row, view);
    return view;
  }

  /** What they throw must not stop the write that set them off. */
  function ask<T>(name: string, run: () => T | undefined): Verdict<T> {
    const before = misses;
    try {
      const value = run();
      return { value, isSure: value !== undefined && misses === before };
    } catch (error) {
      if (process.env.NODE_ENV !== 'production' && misses === before)
        warnOnce(definition, 'list-rule', name, `${name} threw, so its lists go stale. ${error}`);
      return UNKNOWN;
    }
  }

  function holds({ name, where }: Rules, args: unknown, row: Row): Verdict<boolean> {
    return ask(`${name}.where`, () => {
      const value = where ? where(viewOf(row), args) : true;
      return value === undefined ? value : !!value;
    });
  }

  /** Without `isOlder`, a row with a temporary id counts as the newer. */
  function compare(rules: Rules, args: unknown, a: Row, b: Row, isOlder = false): Verdict<number> {
    const { name, sort } = rules;
    if (!sort) return { value: 0, isSure: true };
    // A function that never gives 0 ranks equal rows the same either way round.
    const order = (x: Fields, y: Fields) => sort(x, y, args) - sort(y, x, args);

    return ask(`${name}.sort`, () => {
      const value = order(viewOf(a), viewOf(b));
      if (!Number.isNaN(value)) return value;

      // An order by id has no place for a temporary one.
      const { idField = '' } = definition.findType(typeOfKey(a.key)) ?? {};
      const isNewA = isTempId(a.row[idField]);
      if (!isNewA && !isTempId(b.row[idField])) return undefined;
      const withId = ({ key, row }: Row, id: number) =>
        viewOf({ key, row: { ...row, [idField]: id } });
      const rank = a.key === b.key ? 1 : isNewA && !isOlder ? 2 : 0;
      const ranked = order(withId(a, rank), withId(b, 1));
      return Number.isNaN(ranked) ? undefined : ranked;
    });
  }

  return { find, holds, compare };
}
