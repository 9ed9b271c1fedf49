import { isEqual } from '../../common/equality';
import { getOwn, isObject } from '../../common/json';
import {
  cacheAction,
  copyJson,
  drop,
  finishAction,
  lookup,
  normalize,
  put,
  RECEIVE,
  resultKey,
  update,
  visit,
  writeActions,
  writeConfirmed,
  type CacheState,
  type Draft,
  type Shape,
  type Slot,
} from '../../plugin';
import { attempt, resultName, stampAt, type ApiContext, type QueryEntry } from '../api/context';
import { hasPages, type Pages } from '../api/data';
import { learn, nestingsOf } from './nesting';
import { changeEntries, track } from '../api/tracking';
import { writeEdits, type Deletions } from './writeEdits';

/** Where the data that RTK Query has put into an entry comes from. */
export interface Source {
  /** All of it is the server's word, or only a further page, or only what differs from before. */
  kind: 'answer' | 'page' | 'edit';
  order: number;
  deleted?: Deletions;
}

/** Writes an entry's data to the cache. Data that does not fit stays with RTK Query alone. */
export function writeEntry(
  context: ApiContext,
  state: CacheState,
  [cacheKey, { endpointName, data }]: [string, QueryEntry],
  { kind, order, deleted }: Source,
): CacheState {
  const { definition } = context;
  const tracking = nestingsOf(context, state);
  const known = lookup(tracking.entries, cacheKey);
  const name = resultName(context, cacheKey);
  const key = resultKey(name);
  const held = lookup(state.records, key)?.row?.data;
  const isWhole = kind === 'answer' || !known || held === undefined;
  const shape = shapeOf(getOwn(context.shapes, endpointName)!, data);
  const slot = definition.slotOf(shape);

  function write(draft: Draft) {
    if (isWhole) {
      return writeActions(draft, cacheAction(definition, RECEIVE, { key: name, shape, data }));
    }
    const isPage = kind === 'page' && hasPages(data) && hasPages(held);
    const stored = isPage
      ? addPage(draft, slot, data, held)
      : writeEdits(draft, key, slot, data, deleted);
    if (stored !== undefined) replaceData(draft, key, stored);
    finishAction(draft);
  }

  const written = attempt(endpointName, () => {
    const next = writeConfirmed(context, state, stampAt(context, order), write);
    const { nesting, habits } = learn(slot, data, isWhole ? null : known.nesting, tracking.habits);
    const changes = isEqual(nesting, known?.nesting) ? [] : [put({ key: cacheKey, nesting })];
    return track(context, next, { entries: update(tracking.entries, changes), habits });
  });
  return written ?? forgetEntries(context, state, [cacheKey]);
}

export const forgetEntries = (context: ApiContext, state: CacheState, cacheKeys: string[]) =>
  changeEntries(context, state, cacheKeys.map(drop));

/** An infinite query may be given the shape of one page. */
function shapeOf(shape: Shape, data: unknown): Shape {
  return hasPages(data) && !(isObject(shape) && 'pages' in shape) ? { pages: [shape] } : shape;
}

/** RTK Query hands back the earlier pages as they were shown when the request began. */
function addPage(draft: Draft, slot: Slot, data: Pages, held: Pages): Pages {
  const place = { subject: 'the page', path: ['data'] };
  const pageParams = copyJson(data.pageParams, place) as unknown[];
  const olds = pageParams.map((param) => held.pageParams.findIndex((it) => isEqual(it, param)));
  const news = data.pages.map((page, index) => (olds[index]! < 0 ? page : null));
  const { pages } = normalize(draft, slot, { pages: news }, place) as Pages;
  return { pageParams, pages: pages.map((page, index) => held.pages[olds[index]!] ?? page) };
}

/** The result keeps its stamp, so the next answer replaces its lists, as RTK Query's would. */
function replaceData(draft: Draft, key: string, data: unknown): void {
  const target = visit(draft, key);
  target.item = { ...target.item!, row: { ...target.item!.row, data } };
}
