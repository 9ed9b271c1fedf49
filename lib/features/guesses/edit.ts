import { describe, StrataError } from '../../common/errors';
import { isPlainObject, type Fields } from '../../common/json';
import { cacheAction, MERGE, REMOVE } from '../../kernel/draft/actionTypes';
import { isGuess, visit, type Draft } from '../../kernel/draft/draft';
import { readLazily } from '../../kernel/draft/readLazily';
import type { InputReader } from '../../kernel/normalize/walk';
import { realId } from '../../kernel/records/aliases';
import type { Id } from '../../kernel/records/keys';
import { arrivalOf, stampOf } from '../../kernel/records/stamps';
import { currentKey } from '../../kernel/write/targets';
import { writeActions } from '../../kernel/write/writers';
import { sinceOf } from '../transactions/doubt';
import type { Edit } from './typing';

/** `nextId` gives the temporary ids of the rows that it creates. */
export function createEdit(draft: Draft, nextId: () => string): Edit {
  const { definition, notes } = draft;
  const keys = new Map<object, string>();
  const read = readLazily(draft, keys);

  function merge(type: string, entity: Fields): void {
    const { inputReader } = notes;
    // An entity that was read stands for a link to it. Written whole, it would pass for news.
    notes.inputReader = { take: (_, __, object) => keys.get(object) } satisfies InputReader;
    writeActions(draft, cacheAction(definition, MERGE, { entities: { [type]: entity } }));
    notes.inputReader = inputReader;
  }

  function checkFields(fields: unknown, method: string): Fields {
    if (isPlainObject(fields)) return fields;
    throw new StrataError(
      'bad-action',
      `edit.${method}() needs an object of fields, but got ${describe(fields)}.`,
    );
  }

  return {
    read,

    create(type, given) {
      const { idField, idOf } = definition.requireType(type, 'edit.create()');
      const fields = { ...checkFields(given, 'create') };
      if (idField) fields[idField] ??= nextId();
      const id = idOf(fields) as Id;
      const target = visit(draft, currentKey(draft, { type, id }));
      const isNew = isGuess(draft) && !target.item;
      merge(type, fields);
      if (isNew) target.item = { ...target.item!, created: target.item!.row! };
      return realId(draft.base, id);
    },

    update(type, id, change) {
      const { idField } = definition.requireType(type, 'edit.update()');
      const { key, item } = visit(draft, currentKey(draft, { type, id }));
      // The guess runs again if the row comes. Until then it is no row to show, and may be in any list.
      if (!item) draft.marked.add(type);
      // The write keeps its turn among the others to that row, though it shows nothing.
      if (!item?.row) return void draft.members.push(key);

      const row = read(type, id)!;
      const isRelative = typeof change === 'function';
      const fields = checkFields(isRelative ? change(row) : change, 'update');
      // A value that came while the write was on its way may include it already.
      const since = sinceOf(draft.stamp.sent ?? Infinity);
      if (isRelative && Object.keys(fields).some((it) => arrivalOf(stampOf(item, it)) > since))
        draft.marked.add(key);
      merge(type, idField ? { ...fields, [idField]: item.row[idField] } : { ...row, ...fields });
    },

    remove: (type, id) =>
      writeActions(draft, cacheAction(definition, REMOVE, { ids: { [type]: [id] } })),
  };
}
