import { isEqual } from '../../common/equality';
import { StrataError } from '../../common/errors';
import { getOwn, type Fields } from '../../common/json';
import type { Slot } from '../../kernel/definition/layout';
import {
  beganOf,
  claim,
  isGuess,
  keyOf,
  peekEntry,
  readEntry,
  type Draft,
  type Visit,
} from '../../kernel/draft/draft';
import { mismatch } from '../../kernel/draft/input';
import { normalize, writeEntity } from '../../kernel/normalize/normalize';
import type { InputReader, Walk } from '../../kernel/normalize/walk';
import { idOfKey, typeOfKey } from '../../kernel/records/keys';
import { visible } from '../../kernel/records/state';
import { finishAction } from '../../kernel/write/writers';
import { KEY, type Flattened } from './flatten';

/** Writes the entities that were cut off an action's input, and readies the draft for the rest. */
export function writeCopies(draft: Draft, { copies }: Flattened): void {
  if (!copies) return;
  // A guess takes no copies: they may be outdated by the time that it commits.
  if (beganOf(draft) === undefined) {
    draft.notes.inputReader = { take, narrow: changedFields } satisfies InputReader;
    for (const copy of copies) {
      const key = copy[KEY] as string;
      if (!peekEntry(draft, key)?.row) claim(draft, key);
      const name = typeOfKey(key);
      normalize(draft, draft.definition.slotOf(name), copy, { subject: key, path: [name] }, 'app');
    }
    finishAction(draft);
  }
  draft.notes.inputReader = { take } satisfies InputReader;
}

function take(walk: Walk, slot: Slot, value: Fields): unknown {
  if (!(KEY in value)) return undefined;
  const { [KEY]: key, ...entity } = value;
  const type = slot.types?.find(({ prefix }) => typeof key === 'string' && key.startsWith(prefix));
  if (!type) throw mismatch(walk, slot, value);
  const { draft } = walk;
  const id = idOfKey(key as string);
  if (Object.keys(entity).length > 0) return writeEntity(walk, type, id, entity, value);

  const target = keyOf(draft, type.name, id);
  if (readEntry(draft, target) || !isGuess(draft)) return target;
  throw new StrataError(
    'too-deep',
    `a guess has a cycle through ${target}, which is not cached. Merge it first, and give a link as an id.`,
  );
}

/** What only came along is no news, and makes nothing fresher, where it is what users see already. */
function changedFields({ base }: Draft, { key, item }: Visit, fields: Fields): Fields {
  const shown = item?.row && visible(base, key)?.row;
  if (!shown) return fields;
  const differs = ([field, value]: [string, unknown]) => !isEqual(value, getOwn(shown, field));
  return Object.fromEntries(Object.entries(fields).filter(differs));
}
