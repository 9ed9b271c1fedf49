import { isEqual } from '../../../common/equality';
import type { CacheState, InputReader } from '../../../plugin';
import { forEachEntity, forEachUnshared, type Pages, type VisitEntity } from '../../api/data';
import type { Request } from '../../api/tracking';
import { readerFor } from '../../requests/readerFor';
import type { Covers } from '../../requests/patchLog';
import { versionsOf, type Versions } from '../entry';
import { withNewPage } from '../pageParams';
import { withPatch } from '../patches';
import { copiesIn, storeAnswer, store, storeLinks, storeStated } from './store';
import { unchangedIn } from './unchanged';
import { carryOver, payloadOf, slotOf, trackAnew, type Subject, type Taken } from './subject';

// What the server has said: all of an entry's data, a further page, or what goes to its `merge`.

export function takeAnswer(subject: Subject, before: CacheState, request: Request): Taken {
  const versions = { confirmed: subject.entry.data, answered: subject.entry.data };
  const payload = payloadOf(subject, versions);
  const unchanged = unchangedIn(subject, before);
  const { state, newer } = storeAnswer(subject.context, before, request, payload, unchanged);
  const order = request.beside ?? request.order;
  const tracked = { ...trackAnew(subject, payload.key, order), isAnswered: true as const };
  return { state, tracked, ...versions, keys: newer, result: 'answer', answer: {} };
}

/** The rows that a further answer brings follow only that answer and later ones. */
const withRowsOf = ({ known }: Subject, { order, beside = order }: Request, covers: Covers) =>
  withPatch(known!, { at: beside - 1, order: beside - 1, covers, by: [] });

export function takePage(
  subject: Subject,
  before: CacheState,
  request: Request,
  direction: string,
): Taken {
  const { context, endpoint, entry, old } = subject;
  const data = entry.data as Pages;
  const held = versionsOf(old!) as Record<keyof Versions, Pages>;
  const isBackward = direction === 'backward';
  // Older releases of RTK Query answer with the same pages where there is no further one.
  const isNew = !isEqual(held.confirmed.pageParams, data.pageParams);
  const add = (pages: Pages) => (isNew ? withNewPage(pages, data, isBackward) : pages);
  const confirmed = request.hasGuesses || endpoint.list ? add(held.confirmed) : data;
  const versions = { confirmed, answered: add(held.answered) };
  const page = { pages: isNew ? [data.pages.at(isBackward ? 0 : -1)] : [] };
  const inPage = (visit: VisitEntity) => forEachEntity(slotOf(subject), page, visit);
  const covers: Covers = {};
  inPage((key) => (covers[key] = true));

  const payload = payloadOf(subject, versions, direction);
  let state = before;
  if (!endpoint.list) {
    state = storeStated(context, state, request, copiesIn(inPage));
    state = storeLinks(context, state, payload);
  } else if (isNew) ({ state } = storeAnswer(context, state, request, payload));
  const tracked = withRowsOf(subject, request, covers);
  const answer = isNew ? ({ end: isBackward ? 'first' : 'last' } as const) : undefined;
  return { state, tracked, ...versions, keys: true, result: 'entry', answer };
}

export function takeMerge(
  subject: Subject,
  before: CacheState,
  request: Request,
  answer: unknown,
): Taken {
  const { context, old } = subject;
  const slot = slotOf(subject);
  const { covers, ...versions } = carryOver(subject);
  const reader = readerFor(request);
  const inAnswer = (visit: VisitEntity) => forEachEntity(slot, answer, visit);
  let state = storeStated(context, before, request, copiesIn(inAnswer));

  // The endpoint's `merge` may have added to a field, of which the answer has only the addition.
  const merged: InputReader = {
    take: () => undefined,
    narrow(draft, target, given) {
      const fields = Object.entries(reader.narrow!(draft, target, given));
      const changed = covers[target.key] ?? [];
      return Object.fromEntries(fields.filter(([it]) => changed === true || changed.includes(it)));
    },
  };
  const inData = (visit: VisitEntity) =>
    forEachUnshared(slot, versions.confirmed, versionsOf(old!).confirmed, (key, ...rest) => {
      if (covers[key]) visit(key, ...rest);
    });
  state = store(context, state, request.order, copiesIn(inData), merged);

  const payload = payloadOf(subject, versions);
  const tracked = { ...withRowsOf(subject, request, covers), result: payload.key };
  state = storeLinks(context, state, payload);
  return { state, tracked, ...versions, keys: true, result: 'entry' };
}
