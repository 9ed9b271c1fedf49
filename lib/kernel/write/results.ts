import { isEqual } from '../../common/equality';
import { describe, StrataError } from '../../common/errors';
import { checkLifetime } from '../../common/options';
import { checkFeatures } from '../definition/featureChecks';
import type { ReceivePayload } from '../draft/actionTypes';
import { claim, isGuess, outranks, readEntry, writeEntry, type Draft } from '../draft/draft';
import { copyJson } from '../draft/input';
import { portsOf, type Ports } from '../draft/ports';
import { normalize } from '../normalize/normalize';
import { resultKey } from '../records/keys';
import { requestOf, withoutRequest } from '../records/request';
import { isSameStamp, stampOf } from '../records/stamps';
import type { Entry, ResultRow, Stamp } from '../records/state';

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
  const { shape, append, unchanged, nextPages = [] } = payload;
  const key = checkResultKey(payload.key);
  const ttl = checkResultTtl(payload);
  const slot = shape === undefined ? undefined : definition.slotOf(shape);

  const answers = (unchanged ? nextPages : [payload.data, ...nextPages]).map((page) => {
    const place = { subject: `result "${payload.key}"`, path: ['data'] };
    return slot ? normalize(draft, slot, page, place) : copyJson(page ?? null, place);
  });
  // Read only now: writing a deleted entity again takes it out of this result too.
  const entry = openResult(draft, payload.key);
  const { row: old } = entry;
  draft.received.add(key);
  const extend = !!append && old.data !== undefined;
  const { assemble = onePage } = portsOf(draft);
  const { data, pages } = assemble(draft, slot, entry, answers, { ...payload, append: extend });

  const fetched: ResultRow = { data };
  // Readers know a shape by its identity.
  if (shape !== undefined) fetched.shape = isEqual(old.shape, shape) ? old.shape : shape;
  const lifetime = extend ? old.ttl : ttl;
  if (lifetime !== undefined) fetched.ttl = lifetime;
  if (pages.length > 1 || pages[0]?.next !== undefined) fetched.pages = pages;

  const edited = stampOf(entry, 'data');
  let isLate = outranks(entry.stamp, draft);
  // The list was edited while this answer was on its way, so neither version is known to be whole.
  const isContested = !isLate && outranks(edited, draft);
  if (isContested) {
    const replayed = portsOf(draft).editResult?.(draft, entry, fetched, extend);
    isLate = replayed === undefined;
    if (isLate) draft.marked.add(key);
    else Object.assign(fetched, { data: replayed }, pages.length > 0 && { pages });
  }

  const { loading } = old;
  const { error, ...held } = withoutRequest(old);
  const row: ResultRow = { ...(isLate ? held : fetched) };
  if (isLate || isContested) draft.dropsInput = true;
  if (isEqual(held.shape, row.shape) && isEqual(held.data, row.data)) row.data = held.data;
  if (loading !== undefined && (loading > stamp.order || isGuess(draft))) {
    Object.assign(row, requestOf(old));
  }

  // A further page leaves the result as old as its first.
  const keepsAge = isLate || extend || (isGuess(draft) && !isSameStamp(entry.stamp, NEVER));
  const isSame = isEqual(old, row);
  if (isSame && (keepsAge || isSameStamp(entry.stamp, stamp))) return;
  // Other answers that predate the edits may still come.
  const stamps = keepsAge
    ? entry
    : { stamp, ...(isContested && { fieldStamps: { data: edited } }) };
  writeEntry(draft, { key, ...stamps, row: isSame ? old : row });
}

const onePage: NonNullable<Ports['assemble']> = ({ definition }, _, { row }, [data], payload) => {
  checkFeatures(definition, { append: payload.append });
  return { data: payload.unchanged ? row.data : data, pages: [] };
};
