import { EARLIEST, ownDeadline, reachAll, resultDeadline, timeOf } from '../../freshness/deadlines';
import { stampsOf } from '../../kernel/records/stamps';
import type { Entry, ResultRow } from '../../kernel/records/state';
import { entryOf, stateOf, type LoadContext } from './context';

/** Why a result is to be fetched again without being asked for, if it is. */
export function whyDue(context: LoadContext, entry: Entry): 'doubt' | 'age' | undefined {
  const state = stateOf(context);
  // A failed attempt waits as long as a good answer would last, so failures cannot loop.
  const attempt = ((entry.row as ResultRow).error && entry.fieldStamps?.error) || entry.stamp;
  const deadline = resultDeadline(context.definition, state, entry, attempt);
  if (deadline === -Infinity) return 'doubt';
  // Nor can a lifetime of zero.
  return deadline <= timeOf(state) && deadline !== attempt.at ? 'age' : undefined;
}

/** Whether a result has been put in doubt since `order`, by default that of its last answer. */
export function isInDoubt(context: LoadContext, key: string, order?: number): boolean {
  const state = stateOf(context);
  const entry = entryOf(context, key);
  if (!entry) return false;
  const since = order === undefined ? entry.stamp : { order, at: null };
  return (
    state.lastMark > (since.sent ?? since.order) &&
    resultDeadline(context.definition, state, entry, since) === -Infinity
  );
}

/** Whether anything has been learnt that an earlier answer to a load, such as a browser keeps, lacks. */
export function isOutdated(context: LoadContext, key: string, shape: unknown, isPage: boolean) {
  const state = stateOf(context);
  const entry = entryOf(context, key);
  if (isPage || entry?.row?.data === undefined) {
    if (context.transport.network.hasWritten) return true;
    const unknown = { key, row: { shape }, stamp: EARLIEST };
    return ownDeadline(context.definition, state, unknown, EARLIEST) === -Infinity;
  }
  const isNewer = (other?: Entry) =>
    !!other && stampsOf(other).some(({ order }) => order > entry.stamp.order);
  return (
    isInDoubt(context, key) ||
    reachAll(context.definition, state, [key]).some((it) => isNewer(it.entry))
  );
}
