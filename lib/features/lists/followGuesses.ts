import { isEqual } from '../../common/equality';
import type { Definition } from '../../kernel/definition/definition';
import type { Swaps } from '../../kernel/draft/ports';
import { isResultKey, typeOfKey } from '../../kernel/records/keys';
import type { CacheState, Entry } from '../../kernel/records/state';
import {
  diff,
  drop,
  isEmpty,
  lookup,
  put,
  update,
  type Change as Put,
} from '../../kernel/records/table';
import { laterRows } from '../transactions/keepPlaces';
import { asShown, isCreated, stepsBetween } from './advance';
import type { Change } from './effect';
import { findDoubles, withoutDoubles } from './doubles';
import { follow } from './follow';
import { createJudge } from './judge';
import { openList, rulesFor, withRows } from './list';
import type { Rules } from './rules';

// No guess writes to a list. What a list shows is worked out from its confirmed rows and the guessed
// entities, so a refusal has nothing to undo, and a list that loads later follows earlier guesses.

export function followGuesses(
  definition: Definition,
  before: CacheState,
  state: CacheState,
  swaps?: Swaps,
) {
  const isIdle = state.pending.length === 0 || !state.lists?.length;
  if (isIdle && !state.listed && !state.doubles) return state;
  const { listed = [], doubles: known, ...rest } = state;
  if (isIdle) return rest;

  // The lists may have an endpoint now that they lacked before.
  const touched = new Set(before.lists === state.lists ? [] : state.lists);
  const strangers: Entry[] = [];
  diff(before.guessed, state.guessed, (key) => touched.add(key));
  diff(before.records, state.records, (key, old, entry) => {
    touched.add(key);
    if (!old && entry?.row && !lookup(state.aliases, key)) strangers.push(entry);
  });
  const types = new Set(Array.from(touched, typeOfKey));
  const find = (key: string) => lookup(state.guessed, key) ?? lookup(state.records, key);
  const judge = createJudge(definition, find);
  const latest = [...touched].flatMap((key) => changeOf(state, key, Infinity));
  let all: Change[] | undefined;
  const guesses = () => (all ??= guessesIn(state));
  const doubles = strangers.length > 0 ? findDoubles(state, guesses(), strangers) : known;

  const steps =
    swaps && before.lists === state.lists && stepsBetween(before, state, touched, swaps);

  /** Gives undefined where no guess concerns the list. */
  function show(key: string, rules: Rules, old: Entry | undefined): Entry | undefined {
    const open = (entry: Entry) => openList(judge, state, rules, entry);
    const shown = steps && asShown(before, state, key);
    if (shown) {
      const list = open(shown);
      const isSwapped = !!old && [...swaps!.keys()].some((temp) => list.keys.includes(temp));
      const swap = (item: string) => swaps!.get(item) ?? item;
      const { entry, concerning } = follow(
        isSwapped ? open(withRows(list, list.keys.map(swap))) : list,
        steps,
      );
      return concerning.length > 0 || isSwapped || touched.has(key) ? entry : old;
    }
    const list = open(find(key)!);
    if (!old && !touched.has(key) && follow(list, latest).concerning.length === 0) return undefined;
    const { entry, concerning } = follow(list, withoutDoubles(list, guesses(), doubles));
    if (concerning.length === 0) return undefined;
    return touched.has(key) || !isEqual(entry.row, old?.row) ? entry : old;
  }

  const changes: Put<Entry>[] = [];
  for (const key of state.lists!) {
    const rules = rulesFor(definition, key);
    if (!rules || !(touched.has(key) || rules.types.some((type) => types.has(type)))) continue;
    const old = lookup(listed, key);
    const entry = show(key, rules, old);
    if (entry !== old) changes.push(entry ? put(entry) : drop(key));
  }
  for (const key of touched) if (isResultKey(key) && !find(key)) changes.push(drop(key));

  const table = update(listed, changes);
  if (table === listed && doubles === known) return state;
  return { ...rest, ...(!isEmpty(table) && { listed: table }), ...(doubles && { doubles }) };
}

function changeOf(state: CacheState, key: string, began: number): Change | [] {
  const guessed = !isResultKey(key) && lookup(state.guessed, key);
  if (!guessed) return [];
  const confirmed = lookup(state.records, key);
  const isNew = !confirmed && isCreated(guessed);
  const before = isNew ? null : confirmed?.row;
  return { key, before, after: guessed.row, sent: began, later: laterRows(state, began) };
}

/** What the pending writes make of each entity, in the order in which they first wrote to it. */
function guessesIn(state: CacheState): Change[] {
  const seen = new Set<string>();
  return state.pending.flatMap(({ writes, order }) =>
    writes.flatMap((key) => (seen.size < seen.add(key).size ? changeOf(state, key, order) : [])),
  );
}
