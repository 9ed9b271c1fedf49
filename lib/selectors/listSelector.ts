import { hasSameItems } from '../common/equality';
import type { Fields } from '../common/json';
import { checkFunction, checkOptions } from '../common/options';
import { graphAt } from '../kernel/read/graph';
import { noteRead } from '../kernel/read/reads';
import type { CacheState } from '../kernel/records/state';
import { cacheSelector } from './cacheSelector';
import { planFor, type SelectorContext, type ViewOption } from './context';
import { createLiveList, type LiveList } from './liveList';

export interface ListOptions<T, Args extends unknown[]> {
  filter?: (entity: T, ...args: Args) => unknown;
  /** Without it, and between equals, the order is by id: numbers first, then text. */
  sort?: (a: T, b: T, ...args: Args) => number;
}

/** How many different argument lists one selector remembers. */
const REMEMBERED = 100;

export function listSelector(
  { definition, selectCache }: SelectorContext,
  type: string,
  options: ListOptions<Fields, unknown[]> & ViewOption = {},
) {
  checkOptions(options, 'makeListSelector()', ['filter', 'sort', 'include']);
  const plan = planFor(definition, type, options);
  const { filter = () => true, sort = () => 0 } = options;
  checkFunction(filter, 'filter');
  checkFunction(sort, 'sort');

  /** The one that was read last comes first. */
  const recent: { args: unknown[]; list: LiveList }[] = [];

  function listFor(args: unknown[]): LiveList {
    const index = recent.findIndex((known) => hasSameItems(known.args, args));
    if (index > 0) recent.unshift(...recent.splice(index, 1));
    if (index < 0) {
      const list = createLiveList(
        type,
        plan,
        (entity) => filter(entity, ...args),
        (a, b) => sort(a, b, ...args),
      );
      if (recent.unshift({ args, list }) > REMEMBERED) recent.pop();
    }
    return recent[0]!.list;
  }

  function select(state: CacheState, list: LiveList) {
    const rows = list.read(graphAt(definition, state));
    noteRead(definition, state, list);
    return rows;
  }

  return cacheSelector(selectCache, select, (_, ...args: unknown[]) => listFor(args));
}
