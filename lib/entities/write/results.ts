import { isEqual } from '../../common/equality';
import { describe, StrataError } from '../../common/errors';
import { getOwn, isObject, setOwn } from '../../common/json';
import { checkLifetime } from '../../common/options';
import type { Slot } from '../definition/layout';
import { forEachTarget } from '../definition/links';
import { resultKey } from '../records/keys';
import type { Shape } from '../records/shape';
import { isSameStamp, stampOf } from '../records/stamps';
import type { Entry, ResultRow, Stamp } from '../records/state';
import { claim, readEntry, writeEntry, type Draft } from './draft';
import { copyJson } from './input';
import { outranks } from './mergeRow';
import { normalize } from './normalize';

export interface ReceivePayload {
  key: string;
  shape?: Shape;
  data: unknown;
  /** Pages that follow `data`, when a paged result is fetched again. */
  nextPages?: unknown[];
  append?: boolean;
  ttl?: number;
}

/** The stamp of a result that has had no answer yet. */
const NEVER: Stamp = { order: -1, at: 0 };

export function checkResultKey(name: unknown): string {
  if (typeof name === 'string') return resultKey(name);
  throw new StrataError(
    'bad-action',
    `a result's key must be a string, but got ${describe(name)}.`,
  );
}

/** JSON has no Infinity, so a result that never ages gets a lifetime that nobody will outlive. */
export function checkResultTtl({ key, ttl }: { key: string; ttl?: number }): number | undefined {
  if (ttl === undefined) return undefined;
  return Math.min(checkLifetime(ttl, `the ttl of result "${key}"`), Number.MAX_SAFE_INTEGER);
}

export function openResult(draft: Draft, name: string): Entry & { row: ResultRow } {
  const key = checkResultKey(name);
  claim(draft, key);
  return (readEntry(draft, key) ?? { key, row: {}, stamp: NEVER }) as Entry & { row: ResultRow };
}

export function receive(draft: Draft, payload: ReceivePayload): void {
  const { definition, stamp } = draft;
  const { shape, append } = payload;
  const key = checkResultKey(payload.key);
  const ttl = checkResultTtl(payload);
  const slot = shape === undefined ? undefined : definition.slotOf(shape);

  const pages = [payload.data, ...(payload.nextPages ?? [])].map((page) => {
    const place = { subject: `result "${payload.key}"`, path: ['data'] };
    return slot ? normalize(draft, slot, page, place) : copyJson(page ?? null, place);
  });
  // Read only now: writing a deleted entity again takes it out of this result too.
  const entry = openResult(draft, payload.key);
  const { row: old } = entry;
  const extend = append && old.data !== undefined;
  if (extend) pages.unshift(old.data);
  const data = pages.reduce((list, page) => joinPages(slot, list, page));

  const fetched: ResultRow = { data };
  if (shape !== undefined) fetched.shape = shape;
  const lifetime = extend ? old.ttl : ttl;
  if (lifetime !== undefined) fetched.ttl = lifetime;

  const isLate = outranks(extend ? entry.stamp : stampOf(entry, 'data'), draft);
  // The list was edited while this answer was on its way, so neither version is known to be whole.
  if (isLate && !outranks(entry.stamp, draft)) draft.marked.add(key);

  const { loading, error, ...held } = old;
  const row: ResultRow = { ...(isLate ? held : fetched) };
  if (isEqual(held.data, row.data) && isEqual(held.shape, row.shape)) row.data = held.data;
  else releaseDropped(draft, key, held, row);
  if (isLate || pages.length > 1) {
    releaseDropped(draft, key, { shape: shape === undefined ? shape : [shape], data: pages }, row);
  }
  if (loading !== undefined && (loading > stamp.order || draft.tentative)) row.loading = loading;

  // A further page leaves the result as old as its first.
  const keepsAge = isLate || extend || (draft.tentative && entry.stamp !== NEVER);
  if (!isEqual(old, row)) writeEntry(draft, keepsAge ? { ...entry, row } : { key, row, stamp });
  else if (!keepsAge && !isSameStamp(entry.stamp, stamp))
    writeEntry(draft, { key, row: old, stamp });
}

/** Leases what `from` links to and `to` does not, or nothing would ever collect it. */
function releaseDropped(draft: Draft, key: string, from: ResultRow, to: ResultRow): void {
  if (from.data === undefined) return;
  const kept = new Set<string>();
  forEachTarget(draft.definition, { key, row: to }, (target) => kept.add(target));
  forEachTarget(draft.definition, { key, row: from }, (target) => {
    if (!kept.has(target)) draft.leased.add(target);
  });
}

/** Joins the lists that the shape names, each entity once. The later page gives all else. */
function joinPages(slot: Slot | undefined, first: unknown, second: unknown): unknown {
  if (Array.isArray(first) && (Array.isArray(second) || second === null)) {
    const known = new Set(slot ? first.filter((item) => typeof item === 'string') : []);
    return first.concat(second?.filter((item) => !known.has(item)) ?? []);
  }
  if (!slot || !isObject(first) || !isObject(second)) return second;
  const joined = { ...second };
  for (const { field, slot: inner } of slot.layoutOf(second)?.linksOf(second) ?? []) {
    if (!Object.hasOwn(first, field)) continue;
    setOwn(joined, field, joinPages(inner, first[field], getOwn(second, field) ?? null));
  }
  return joined;
}
