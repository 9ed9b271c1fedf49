import { lookup, type CacheState } from '../../plugin';
import { attempt, patchesIn, type Entries } from '../api/context';
import type { LocalContext } from './endpoints';
import { entriesOf } from './patches';
import { createReaders, type Readers } from './readers';
import { showEntries } from './show/showEntries';
import { fillGaps } from './take/fillGaps';
import { takeEntries } from './take/takeEntries';
import { markNewPatches, undoneBy } from './undo';

/** With `edits: 'local'`, an entry keeps its own data, and the cache only brings that up to date. */
export function localEntries(context: LocalContext): Entries {
  const memos = new WeakMap<object, Readers>();
  markNewPatches(context.api);

  return {
    prepare(before, action) {
      const patched = patchesIn(context.path, action);
      const tracked = patched && lookup(entriesOf(context, before), patched.queryCacheKey);
      if (!tracked?.patches?.some(({ undo }) => undo?.isShifted)) return action;
      const undone = attempt(tracked.key, () => undoneBy(tracked, action));
      // RTK Query would change the wrong row, or throw for lack of one.
      return undone?.undo!.isShifted ? { ...action, payload: { ...patched, patches: [] } } : action;
    },

    take(own, step) {
      const readers = memos.get(own.origin) ?? createReaders();
      memos.set(own.origin, readers);
      const { state, changed } = takeEntries(context, readers, own, step);

      function show(after: CacheState) {
        const filled = fillGaps(context, readers, after, step);
        const shown = showEntries(context, readers, filled, step, changed);
        Object.assign(readers, {
          queries: shown.queries,
          entries: entriesOf(context, shown.state),
        });
        return shown;
      }
      return { state, show };
    },
  };
}
