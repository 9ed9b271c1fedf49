import { describe, StrataError } from '../../common/errors';
import { getOwn, isObject, setOwn, toList, type Fields } from '../../common/json';
import { findLink, linksIn, type Slot } from '../../kernel/definition/layout';
import { beganOf, claim, isGuess, outranks, visit, type Draft } from '../../kernel/draft/draft';
import { copyJson } from '../../kernel/draft/input';
import { isCounted, lastArrivalOf, withStamp } from '../../kernel/records/stamps';
import type { ResultRow } from '../../kernel/records/state';
import { lookup } from '../../kernel/records/table';
import { checkResultKey } from '../../kernel/write/results';
import { editField } from './edits';

export type PatchPayload = {
  key: string;
  /** Leads to the object in the result whose fields change. */
  path?: string | readonly string[];
  /** New values, by field. */
  set?: Record<string, unknown>;
  /** What to add to each of some numbers. Unlike `set`, it stays right among other guesses. */
  add?: Record<string, number>;
};

/** Changes fields of a result that its shape does not name. */
export function patch(draft: Draft, { key: name, path, set, add }: PatchPayload): void {
  const key = checkResultKey(name);
  const subject = `patch() of result "${name}"`;
  const fail = (problem: string) => new StrataError('bad-action', `${subject} ${problem}`);
  if (!(set ?? add) || ![set ?? {}, add ?? {}].every(isObject)) {
    throw fail('needs set or add, as in { add: { total: 1 } }.');
  }

  const pathOf = (field: string) => [...toList(path), field];

  function descend(slot: Slot | undefined, value: unknown, steps: readonly string[]): unknown {
    if (value == null) return value;
    if (!isObject(value)) {
      const fix = slot?.types ? 'Use merge() for an entity.' : 'Give the path to one.';
      throw fail(`expects an object, but found ${describe(value)}. ${fix}`);
    }
    const slotAt = (field: string) =>
      slot && (slot.each ?? findLink(linksIn(slot, value), field)?.slot);
    const [step, ...rest] = steps;
    if (step !== undefined) {
      const inner = descend(slotAt(step), getOwn(value, step), rest);
      return inner === undefined ? value : { ...value, [step]: inner };
    }

    const fields = copyJson(set ?? {}, { subject, path: ['set'] }) as Fields;
    for (const [field, amount] of Object.entries(add ?? {})) {
      const old = getOwn(fields, field) ?? getOwn(value, field);
      if (typeof old !== 'number' || !Number.isFinite(amount) || !Number.isFinite(old + amount)) {
        throw fail(`cannot add ${describe(amount)} to ${field}, which is ${describe(old)}.`);
      }
      const isIncluded = isCounted(entry!, pathOf(field), draft.stamp.sent ?? beganOf(draft));
      setOwn<unknown>(fields, field, isIncluded ? old : old + amount);
    }
    const link = Object.keys(fields).find(slotAt);
    if (link === undefined) return { ...value, ...fields };
    throw fail(`names ${link}, which holds entities. Use insert(), detach() or receive().`);
  }

  const owner = visit(draft, key);
  const entry = owner.item;
  if (!entry) return;
  const { data, shape } = entry.row as ResultRow;
  // The first answer may not know of this write, and one that came since it began may count it already.
  if (data === undefined || (add && lastArrivalOf(entry) > (beganOf(draft) ?? Infinity)))
    draft.marked.add(key);
  if (data === undefined) return;
  claim(draft, key);
  const slot = shape === undefined ? undefined : draft.definition.slotOf(shape);
  const paths = Object.keys({ ...set, ...add }).map(pathOf);
  editField(draft, owner, 'data', descend(slot, data, toList(path)), '', paths);
  if (add && isGuess(draft)) owner.item = withStamp(owner.item!, ADDED, draft.stamp);
}

/** The stamp of the latest pending guess that adds to a result. */
const ADDED = 'added';

/** An answer that was on its way when such a guess began may count it as well. */
export function doubtAdditions(draft: Draft, name: string): void {
  const key = checkResultKey(name);
  const added = lookup(draft.base.guessed, key)?.fieldStamps?.[ADDED];
  if (added && outranks(added, draft)) draft.marked.add(key);
}
