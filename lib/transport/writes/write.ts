import type { UnknownAction } from 'redux';
import { copyRequest } from '../../common/copyRequest';
import { describe, StrataError } from '../../common/errors';
import { isObject, toList } from '../../common/json';
import { checkFunction, checkOptions } from '../../common/options';
import { randomId } from '../../common/randomId';
import { GUESS } from '../../features/requests/actionTypes';
import { registrationOf, type MutateOptions } from '../../features/requests/mutateAction';
import { isTempId, tempIdsIn } from '../../features/transactions/tempId';
import type { Definition } from '../../kernel/definition/definition';
import { cacheAction, MUTATE } from '../../kernel/draft/actionTypes';
import type { StrataMeta } from '../../kernel/draft/meta';
import { isId } from '../../kernel/records/keys';
import type { Author } from '../accounts';
import { checkSettings, SETTINGS } from '../delivery/settings';

export type Replaced = NonNullable<StrataMeta['replaced']>;

/** A write as the outbox stores it. This is a stored format. */
export interface StoredWrite
  extends Author, Omit<MutateOptions, 'optimistic' | 'transform' | 'name' | 'meta'> {
  /** Also the id of its transaction, and its idempotency key. */
  id: string;
  queue?: string;
  supersedes?: string;
  /** Dispatched as the BEGIN. */
  action: UnknownAction;
  /** The keys of the entities that its guess wrote, or put into or took out of a list. */
  touches: string[];
  /** The temporary ids that its guess brings, bar those in `creates`. */
  nested?: string[];
  /** The keys of the deleted entities that its guess creates again. */
  revives?: string[];
  /** Results that its guess misses once an id in their keys has changed. They go stale instead. */
  missed?: string[];
  /** The changes of id that its request has followed, and its guess does not show. */
  follows?: Replaced[];
  /** It has a `transform`: the name under which that is registered, or `true` if it is not. */
  transform?: string | true;
  /** The name of its `WriteKind`, if the transport's own `send` is not the one to send it. */
  channel?: string;
  /** When it was made, in ms. It places the write among those of another tab. */
  madeAt?: number;
  /** An attempt may have reached the server. */
  attempted?: boolean;
}

export interface OptimisticMeta {
  isOptimistic: true;
  /** Goes to `send`. The default is the action's `{ type, payload }`. */
  request?: unknown;
  creates?: string | readonly string[];
  queue?: string | null;
}

const OPTIONS =
  'request optimistic shape transform creates replaces invalidates queue supersedes persist name meta';

export function fromMutate(
  definition: Definition,
  { kind, ...options }: MutateOptions & { kind?: string },
): StoredWrite {
  checkMutateOptions(definition, options);
  checkEffects(definition, options);
  const { optimistic = [], transform, name, meta, ...rest } = copyRequest(options);
  const { timeout, retry, offline, persist = offline === 'fail' ? false : undefined } = rest;
  const action: UnknownAction = cacheAction(definition, MUTATE, { actions: optimistic });
  if (meta || name) action.meta = { ...meta, ...(name && { endpoint: name }) };
  const registered = transform && name && registrationOf(definition, name).transform && name;
  const missed = resultsOf({ action, ...rest }).filter((key) => tempIdsIn(key).size > 0);
  return toWrite({
    ...rest,
    ...(missed.length > 0 && { missed }),
    action,
    persist,
    channel: kind,
    transform: transform && (registered || true),
    timeout: finite(timeout),
    retry: retry && { ...retry, limit: finite(retry.limit), maxDelay: finite(retry.maxDelay) },
  });
}

/** JSON has no Infinity. */
const finite = (limit: number | undefined) => limit && Math.min(limit, Number.MAX_SAFE_INTEGER);

function checkMutateOptions(definition: Definition, options: MutateOptions): void {
  checkOptions(options, 'mutate()', [...OPTIONS.split(' '), ...SETTINGS]);
  const { shape, transform } = options;
  checkSettings(options);
  if (shape !== undefined) definition.slotOf(shape);
  if (transform !== undefined) checkFunction(transform, 'transform');
}

/** These may come from data, and are first used when the server has acted: too late to refuse the write. */
function checkEffects(definition: Definition, options: MutateOptions): void {
  const { shape, replaces, invalidates = [] } = options;
  if (replaces !== undefined && (!isId(replaces) || shape === undefined)) {
    throw new StrataError(
      'bad-option',
      `replaces must be an id, beside a shape that finds the new one, but got ${describe(replaces)}.`,
    );
  }
  const isTarget = (it: unknown) => isObject(it) && (it.key ?? it.type ?? it.endpoint) != null;
  if (!Array.isArray(invalidates) || !invalidates.every(isTarget)) {
    throw new StrataError(
      'bad-option',
      'invalidates must be a list of what invalidate() takes, such as { key } or { type }.',
    );
  }
  for (const { type } of invalidates) if (type) definition.requireType(type, 'invalidates');
}

export function fromOptimistic(action: UnknownAction): StoredWrite {
  const { type, payload } = action;
  const { request = { type, payload }, creates, queue } = action.meta as OptimisticMeta;
  return toWrite({ action, ...copyRequest({ request, creates, queue }) });
}

type Keys = Pick<MutateOptions, 'queue' | 'supersedes'>;

function toWrite(parts: Omit<StoredWrite, 'id' | 'touches' | keyof Keys> & Keys): StoredWrite {
  for (const id of toList(parts.creates)) {
    if (isTempId(id)) continue;
    throw new StrataError(
      'bad-action',
      `creates must be an id from tempId(), or a list of them, but got ${describe(id)}.`,
    );
  }
  const queue = toKey(parts.queue, 'queue');
  // Empty text is a blank field, for which no write should be dropped.
  const supersedes = toKey(parts.supersedes, 'supersedes') || undefined;
  return { id: randomId(), touches: [], ...parts, queue, supersedes };
}

/** As text, all objects are one key, and so are all nulls. That would join unrelated writes. */
function toKey(key: unknown, option: string): string | undefined {
  if (key == null || key === false) return undefined;
  if (toList(key).every(isId)) return `${key}`;
  throw new StrataError(
    'bad-option',
    `${option} must be text, or null for none, but got ${describe(key)}.`,
  );
}

/** The temporary ids for which this write's answer is to give real ones. */
export const createdBy = ({
  creates,
  nested = [],
}: Pick<StoredWrite, 'creates' | 'nested'>): string[] =>
  [...toList(creates), ...nested].filter(isTempId);

/** The keys of the results that a `mutate` edits or invalidates. */
export function resultsOf({
  action,
  invalidates = [],
}: Pick<StoredWrite, 'action' | 'invalidates'>): string[] {
  const payloads = toList(Object(action.payload).actions).map((it) => it?.payload);
  return [...payloads, ...invalidates]
    .map((it) => it?.key)
    .filter((key) => typeof key === 'string');
}

/** The name and the arguments of a write, as far as it has them. */
export function callOf({ action }: StoredWrite): { name?: string; args?: unknown } {
  const { endpoint: name, args } = Object(action.meta);
  return name === undefined ? {} : { name, args };
}

/** Whether its guess is the `guess` of an endpoint. */
export const hasGuess = ({ action }: Partial<StoredWrite>): boolean =>
  Object(action?.payload).actions?.[0]?.type === GUESS;

/** The name of the cache that a `mutate` is for. An app's own action is for no cache. */
export const cacheOf = ({ action }: StoredWrite): string | undefined =>
  action.type === MUTATE ? (action.payload as { cache: string }).cache : undefined;
