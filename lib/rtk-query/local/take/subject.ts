import type { CacheState } from '../../../plugin';
import { resultName } from '../../api/context';
import type { Covers } from '../../requests/patchLog';
import { applyEdits, editsBetween, valueAt, type Edit } from '../edits';
import type { Endpoint, LocalContext } from '../endpoints';
import { versionsOf, type LocalEntry, type Versions } from '../entry';
import { toReceived } from '../lists';
import { endsOf } from '../pageParams';
import { afterAnswer, type Local } from '../patches';

/** An entry that RTK Query's reducer, or something else, may have changed. */
export interface Subject {
  context: LocalContext;
  endpoint: Endpoint;
  key: string;
  entry: LocalEntry;
  /** As it was shown before, and what was known of that. */
  old: LocalEntry | undefined;
  known: Local | undefined;
}

/** What has become of it. */
export interface Taken extends Versions {
  state: CacheState;
  tracked: Local;
  /** The entities of which the cache may know better. True for any. */
  keys?: Set<string> | true;
  /** What its result was made from just now: one whole answer, or the entry as it now is. */
  result?: 'answer' | 'entry';
  /** Set where the cache has got the rows of an answer. For a further page, that is at one `end`. */
  answer?: { end?: 'first' | 'last' };
  /** What an undo has changed after a failure. There, the cache knows better than the entry. */
  undone?: Covers;
}

export const slotOf = ({ endpoint, entry }: Subject) => endpoint.slotOf(entry.data);

/** What the cache is to receive as the entry's result. With a `direction`, a page has been added at that end. */
export function payloadOf(subject: Subject, versions: Versions, direction?: string) {
  const { context, endpoint, key, entry, known } = subject;
  const { confirmed: data, answered } = versions;
  const { list, name } = endpoint;
  if (!list) return { key: resultName(context, key), shape: endpoint.shapeOf(data), data };
  const ends = endsOf(context.api, name, answered, entry.originalArgs);
  // A further page may be asked for with another argument that has the same cache key.
  const result = direction ? known!.result! : list.resultFor(entry.originalArgs);
  return { key: result, ...toReceived(list, data, ends, direction) };
}

/** For an entry whose data has been replaced whole. */
export function trackAnew({ key, known }: Subject, result: string, order: number): Local {
  return { key, result, order, time: null, patches: afterAnswer(known) };
}

/** Makes in each version what was done to the shown one, or else the `given` edits. */
export function carryOver(subject: Subject, given?: [Edit[], (path: Edit['path']) => unknown]) {
  const { entry, old } = subject;
  const slot = slotOf(subject);
  const held = versionsOf(old!);
  const made = editsBetween(slot, old!.data, entry.data);
  const [edits, find] = given ?? [made.edits, (path: Edit['path']) => valueAt(entry.data, path)];
  const edit = (data: unknown) =>
    data === old!.data && !given ? entry.data : applyEdits(slot, data, edits, find);
  const confirmed = edit(held.confirmed);
  const answered = held.answered === held.confirmed ? confirmed : edit(held.answered);
  const { covers } = given ? editsBetween(slot, held.confirmed, confirmed) : made;
  return { confirmed, answered, covers };
}
