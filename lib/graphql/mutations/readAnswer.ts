import { isObject, type Fields } from '../../common/json';
import { entityKey, idOfKey, isId, typeOfKey, type Id } from '../../entities/records/keys';
import { lookup } from '../../entities/records/table';
import { replaceTempIds } from '../../entities/records/tempId';
import { cacheAction, INVALIDATE, type CacheAction } from '../../entities/write/actionTypes';
import type { Answer } from '../../transport/writes/settlement';
import type { StoredWrite } from '../../transport/writes/write';
import type { MutateOptions } from '../client';
import type { ClientContext } from '../context';
import { operationOf, type Source } from '../document/compileOperation';
import { createPlan } from '../document/createPlan';
import type { Field, Selection } from '../document/plan';
import type { Watcher } from '../queries/watcher';
import { project } from '../read/project';
import { confirmed } from '../read/reading';
import type { GraphQLAnswer } from '../transports/transport';
import { toJson } from '../values';
import { EDIT, writeAction } from '../write/actions';
import type { Edit } from '../write/applyEdits';
import { isPicked, runHandlers } from './runHandlers';

/** A mutation as the queue holds it. This is a stored format. */
export interface MutationRequest extends Source {
  /** That of its write. */
  id?: string;
  /** The names of its root fields. */
  fields: string[];
  ops?: MutateOptions['ops'];
  /** How many of the guess's actions are the caller's own, which stay when the server agrees. */
  kept: number;
  /** The caller did not name `creates`, so an answer with no id is no error. */
  inferred?: boolean;
}

interface Returned {
  key: string;
  id: Id;
  depth: number;
  data: Fields;
}

/** Whether an error took the value of a root field. */
export const hasFailed = ({ data, errors }: GraphQLAnswer, alias: string): boolean =>
  data?.[alias] == null && !!errors?.some(({ path }) => (path?.[0] ?? alias) === alias);

/** Turns a mutation's answer into the actions that take the place of its guess. */
export function readAnswer(
  context: ClientContext,
  watchers: Watcher[],
  write: StoredWrite,
  answer: GraphQLAnswer,
): Answer {
  const { model } = context;
  const { id, fields, ops, kept, inferred, ...request } = write.request as MutationRequest;
  const source = toJson(request);
  const operation = operationOf(model, source, 'sent');
  const root = createPlan(model, operation, source.variables).select(operation.rootType);
  const state = confirmed(context.cacheState());

  const data = project(root, answer.data!, 'fields');
  const entities = entitiesIn(root, data, 0).sort((a, b) => a.depth - b.depth);
  const returned = new Map(entities.map((it) => [it.key, it.data]));
  const calls = root.fields
    .filter(({ alias }) => !hasFailed(answer, alias))
    .map(({ name, alias }) => ({ name, variables: null, serverData: data[alias], returned }));
  const picked = watchers.filter((watcher) => isPicked(watcher, ops));

  // Of the outermost entities of the guessed type, one that the cache lacks is the new one.
  const tempId = write.creates as string | undefined;
  const guessed = write.touches.find((key) => idOfKey(key) === tempId);
  const type = guessed && typeOfKey(guessed);
  const candidates = entities.filter(({ key }) => (type ?? typeOfKey(key)) === typeOfKey(key));
  const isNew = ({ key, depth }: Returned) =>
    depth === candidates[0]!.depth && !lookup(state.records, key);
  const createdId =
    (candidates.find(isNew) ?? candidates[0])?.id ?? (inferred ? tempId : undefined);

  const given = (write.action.payload as { actions: CacheAction[] }).actions;
  const guess = replaceTempIds(given, (temp) => (temp === tempId ? createdId : undefined));
  const replacesGuess = guess.length > kept;
  const handled = runHandlers(model, state, picked, calls) ?? keepEdits(context, guess.slice(kept));
  const actions = [
    ...(replacesGuess ? guess.slice(0, kept) : []),
    ...handled,
    writeAction(model, { source, data: answer.data, errors: answer.errors }),
  ];
  const created = tempId && createdId !== undefined ? [{ tempId, id: createdId }] : [];
  return { data: answer, actions, created, replacesGuess };
}

/** After a reload no handler may be left to hear the answer. Its guess stays until it can be checked. */
function keepEdits({ model }: ClientContext, guess: CacheAction[]): CacheAction[] {
  const action = guess.find(({ type }) => type === EDIT) as
    CacheAction<{ edits: Edit[] }> | undefined;
  if (!action) return [];
  const keys = new Set(action.payload.edits.map(({ key }) => key));
  const targets = [...keys].map((key) => ({ type: typeOfKey(key), id: idOfKey(key) }));
  return [action, cacheAction(model.definition, INVALIDATE, { targets })];
}

function entitiesIn(selection: Selection, data: Fields, depth: number): Returned[] {
  const within = (field: Field, value: unknown): Returned[] => {
    if (Array.isArray(value)) return value.flatMap((item) => within(field, item));
    return isObject(value)
      ? entitiesIn(field.select(value.__typename as string), value, depth + 1)
      : [];
  };
  const id = selection.id && data[selection.id.alias];
  const inner = selection.fields.flatMap((field) =>
    field.isLeaf ? [] : within(field, data[field.alias]),
  );
  return isId(id)
    ? [{ key: entityKey(selection.type.name, id), id, depth, data }, ...inner]
    : inner;
}
