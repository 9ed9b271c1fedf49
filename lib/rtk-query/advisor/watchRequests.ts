import type { RequestAction } from '../api/context';
import { endpointOf, isUpserting, type Api, type EndpointDefinition } from '../api/definitions';
import { pagesOf, queriesOf, tagsOf } from './api';
import { createEvidence } from './evidence';
import { createRecent } from './limits';
import { createMutations, type Mutation } from './mutations';
import type { Notes } from './notes';
import { groupBy, keyOf, rowsIn, type Place, type Row } from './places';
import { tallyRefetch } from './refetches';
import { leavesOf, sizeOf, snapshot } from './snapshot';
import { survey } from './survey';
import { kindsOf, noteAsked, noteTags } from './tags';

/** An entry's last answer, free of the app's patches. */
interface Answer {
  pages: unknown[];
  start: number;
  end: number;
  /** The mutations that have invalidated it since. */
  causes: Set<string>;
}

/** The rows of a mutation's answer, by key. */
export interface Told {
  rows: Map<string, Row[]>;
  isLaterThan(queryCacheKey: string): boolean;
}

/** Learns from one store's requests. */
export function watchRequests(api: Api, notes: Notes, getState: () => unknown) {
  const { hits, places } = notes;
  const running = createRecent<{ start: number; causes: string[] }>(hits, 'requests');
  const answers = createRecent<Answer>(hits, 'entries');
  const mutations = createMutations(hits);
  const evidence = createEvidence(notes, mutations);
  let tick = 0;
  /** When the first mutation since the last quiet moment began. */
  let busySince: number | undefined;

  function valuesSent({ meta }: RequestAction): Set<string> {
    const leaves = leavesOf(snapshot(meta.arg.originalArgs, hits));
    return new Set(
      leaves.filter((it) => typeof it === 'string' || typeof it === 'number').map(String),
    );
  }

  function begin(action: RequestAction, definition: EndpointDefinition): void {
    const { requestId, arg } = action.meta;
    // An upsert is the app's word, and not the server's.
    if (isUpserting(arg)) return;
    if (definition.type === 'mutation') {
      mutations.begin(requestId, arg.endpointName, tick, valuesSent(action));
      busySince ??= tick;
    }
    // An entry that nobody used was removed, not refetched.
    const hasData = queriesOf(api, getState())?.[arg.queryCacheKey!]?.data !== undefined;
    const causes = hasData && !arg.direction ? answers.get(arg.queryCacheKey!)?.causes : undefined;
    running.set(requestId, { start: tick, causes: [...(causes ?? [])] });
    causes?.clear();
  }

  function learn(
    action: RequestAction,
    definition: EndpointDefinition,
    root: Place,
    start: number,
  ) {
    const { direction, queryCacheKey = root.endpoint } = action.meta.arg;
    const pages = snapshot(pagesOf(definition, action.payload), hits) as unknown[];
    // A further page comes with the earlier ones, which were not fetched again.
    const fresh = !direction
      ? pages
      : direction === 'forward'
        ? pages.slice(-1)
        : pages.slice(0, 1);
    for (const page of fresh) survey(places, root, [page]);
    const rows = fresh.flatMap((page) => rowsIn(root, page));
    const tags = tagsOf(definition, action);
    const sent = valuesSent(action);
    noteTags(rows, tags, sent);
    noteAsked(rows, sent);
    const known = notes.tagKinds.get(root.endpoint) ?? [];
    notes.tagKinds.set(root.endpoint, new Set([...known, ...kindsOf(tags, root.isMutation)]));
    const mutation = mutations.get(action.meta.requestId);
    if (mutation) mutation.told = groupBy(rows, keyOf);
    for (const { id } of rows) mutation?.ids.add(id);
    for (const row of rows) evidence.add(row, queryCacheKey, start);
    return { pages, tags };
  }

  function endMutation(
    action: RequestAction,
    definition: EndpointDefinition,
    root: Place,
    own: Mutation,
  ) {
    const { tags } = learn(action, definition, root, tick);
    if (tags.length === 0) return;
    for (const { queryCacheKey } of api.util.selectInvalidatedBy(getState(), tags)) {
      const answer = answers.get(queryCacheKey);
      // An answer that overlapped the mutation may show its effect already.
      if (answer && answer.end < own.start) answer.causes.add(own.endpoint);
    }
  }

  function endQuery(
    action: RequestAction,
    definition: EndpointDefinition,
    root: Place,
    start: number,
    causes: string[],
  ) {
    const key = action.meta.arg.queryCacheKey!;
    const { pages } = learn(action, definition, root, start);
    const last = answers.get(key);
    answers.set(key, { pages, start, end: tick, causes: new Set() }, 5 + sizeOf([key, pages]));
    if (!last) return;
    for (const cause of causes) {
      // Each tag must be needless without the help of another mutation that shared the refetch.
      const known = mutations
        .since(last.start)
        .filter(({ endpoint }) => endpoint === cause || !causes.includes(endpoint));
      tallyRefetch(notes, cause, root, [last.pages, pages], known);
    }
  }

  function onAction(action: RequestAction): void {
    const { type, meta } = action;
    if (typeof type !== 'string' || !type.startsWith(`${api.reducerPath}/`)) return;
    const name = type.slice(api.reducerPath.length + 1);
    if (name === 'resetApiState') {
      // The next user may rightly be told other things.
      for (const table of [running, answers, evidence]) table.clear();
      busySince = undefined;
    }
    const [, stage] = /^execute(?:Query|Mutation)\/(pending|fulfilled|rejected)$/.exec(name) ?? [];
    const definition = stage && meta?.requestId && endpointOf(api, meta.arg?.endpointName);
    if (!definition || !definition.type) return;
    tick++;
    if (stage === 'pending') return begin(action, definition);

    const request = running.take(meta.requestId);
    const mutation = mutations.get(meta.requestId);
    if (mutation) mutation.end = tick;
    if (!request || stage === 'rejected') return;
    const root = places.addRoot(meta.arg.endpointName, definition.type === 'mutation');
    if (root && mutation) endMutation(action, definition, root, mutation);
    else if (root && !root.isMutation)
      endQuery(action, definition, root, request.start, request.causes);
  }

  /** Once no request is under way, gives what the mutations since the last such time have told. */
  function takeTold(): Told[] | undefined {
    if (busySince === undefined || running.values().length > 0) return undefined;
    const ended = mutations.since(busySince).filter(({ end }) => end <= tick);
    busySince = undefined;
    return ended.map(({ told, end }) => ({
      // A later mutation may have changed the row again.
      rows: new Map([...told].filter(([, [row]]) => !mutations.touched(row!.id, end))),
      isLaterThan: (key) => (answers.get(key)?.end ?? 0) < end,
    }));
  }

  return {
    /** Give it each action before the reducer and RTK Query get it. */
    onAction,
    takeTold,
    isMutating: () => busySince !== undefined,
  };
}
