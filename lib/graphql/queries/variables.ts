import { kindOf, type Fields } from '../../common/json';
import { realId, replaceTempIds, tempIdsIn, visible, type CacheState } from '../../plugin';
import type { QueryOptions } from '../client';
import type { ClientContext } from '../context';
import { checkVariables } from '../document/checkVariables';
import { createPlan } from '../document/createPlan';
import { isFragment, type Node } from '../document/operation';
import type { Plan } from '../document/plan';
import { keyOfQuery } from '../document/queryKey';
import { toOperationError } from '../errors';
import type { Reading } from '../read/reading';
import type { TypeRef } from '../schema/typeRef';
import { canonical, mapDeep, toJson } from '../values';
import type { Target, Watcher } from './watcher';

type Compute = (data: unknown) => unknown;

/** A watcher outlasts the call that it was made for, and the caller may change its objects by then. */
export function withOwnVariables(options: QueryOptions): QueryOptions {
  const copy = (leaf: unknown) => (kindOf(leaf) === 'Date' ? new Date(leaf as Date) : toJson(leaf));
  return { ...options, variables: mapDeep(options.variables, copy) as Fields | undefined };
}

export const functionsOf = ({ options }: Watcher): [string, Compute][] =>
  Object.entries(options.variables ?? {}).filter(
    (entry): entry is [string, Compute] => typeof entry[1] === 'function',
  );

export const changesOf = (state: CacheState, { changesKey }: Watcher): Fields =>
  (visible(state, changesKey)?.row?.changes as Fields | undefined) ?? {};

/** Text may only look as if it held a temporary id. Then no pending write knows that id. */
function awaitsId({ pending }: CacheState, value: unknown, type: TypeRef): boolean {
  return [...tempIdsIn(value)].some(
    (id) =>
      (type.name !== 'String' && canonical(value).includes(`"${id}"`)) ||
      pending.some(({ writes }) => writes.some((key) => key.endsWith(id))),
  );
}

/** The plan for a watcher's variables as they now stand. */
export function targetOf(
  { model, reshape }: ClientContext,
  watcher: Watcher,
  state: CacheState,
): Target {
  const { operation, options, computed, target } = watcher;
  const functions = functionsOf(watcher).map(([name]) => name);
  const given = {
    ...options.variables,
    ...Object.fromEntries(functions.map((it) => [it, computed?.[it]])),
  };
  const values: Fields = replaceTempIds({ ...given, ...changesOf(state, watcher) }, (temp) =>
    realId(state, temp),
  );
  const waiting = [...operation.variables]
    .filter(([name, { type }]) =>
      values[name] === undefined ? functions.includes(name) : awaitsId(state, values[name], type),
    )
    .map(([name]) => name);
  const id = canonical([values, waiting]);
  if (id === target?.id) return target;

  let plan;
  let invalid;
  try {
    const variables = toJson(checkVariables(model, operation, values));
    plan = createPlan(model, operation, variables, waiting);
  } catch (thrown) {
    invalid = reshape(toOperationError(thrown, 'request'), operation.name);
    plan = createPlan(model, operation, {}, [...operation.variables.keys()]);
  }
  return { id, plan, key: keyOfQuery(plan), invalid };
}

/** The same text for all the plans that differ only in how many items their lists ask for. */
export function withoutCounts({ model, operation, variables }: Plan): string {
  const { first, last, limit } = model.words;
  const others = { ...variables };
  const nodes = new Set<Node>(operation.children);
  for (const node of nodes) {
    node.children?.forEach((child) => nodes.add(child));
    if (isFragment(node)) continue;
    for (const count of [first, last, limit].map((word) => node.args[word]))
      if (count?.kind === 'Variable') delete others[count.name.value];
  }
  return operation.id + canonical(others);
}

/** Runs the variables that are functions. Null counts as no value, since missing data reads as null. */
export function compute(watcher: Watcher, { data, missing, waits }: Reading): Fields {
  const entries = functionsOf(watcher).map(([name, valueOf]) => {
    try {
      return [name, valueOf(data) ?? undefined];
    } catch (error) {
      // It may well reach into a list that is still empty.
      if (missing.size === 0 && !waits) throw error;
      return [name, undefined];
    }
  });
  return Object.fromEntries(entries);
}
