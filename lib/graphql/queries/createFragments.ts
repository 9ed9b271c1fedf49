import { entityKey, isId, noteRead, pastBehind, realId, visible } from '../../plugin';
import type { EntityRef, FragmentOptions } from '../client';
import type { ClientContext } from '../context';
import { operationOf } from '../document/compileOperation';
import { createPlan } from '../document/createPlan';
import { textOf, type Document } from '../document/parseDocument';
import { possibleTypes } from '../model';
import { hasSameHooks, type ReadHooks } from '../read/hooks';
import type { Reading } from '../read/reading';
import { readPlan } from '../read/readPlan';
import type { StillHolds } from '../read/stillHolds';
import { boundedMemo, canonical, toJson } from '../values';

/** How many calls of `readFragment` keep the identity of their results. A selector always does. */
const REMEMBERED = 5000;

/** Reading a fragment for one entity, so that a row depends on nothing but itself. */
export function createFragments(context: ClientContext, stillHolds: StillHolds) {
  const { model } = context;
  const readers = boundedMemo<ReturnType<typeof createReader>>(REMEMBERED);

  function createReader(query: string, { fragmentName, variables = {} }: FragmentOptions) {
    const operation = operationOf(model, { query, operationName: fragmentName }, 'fragment');
    const plan = createPlan(model, operation, toJson(variables));
    const types = possibleTypes(model, operation.rootType);
    let last: { key: string; reading: Reading } | undefined;

    return (root: unknown, entity: EntityRef, hooks: ReadHooks) => {
      if (entity == null) return undefined;
      const state = context.cacheState(root);
      const keys = isId(entity)
        ? types.map((type) => entityKey(type, realId(state, entity)))
        : [entityKey(entity.type, realId(state, entity.id))];
      const key = keys.find((it) => visible(state, it)?.row);
      if (!key) return undefined;

      const previous = last?.reading;
      if (
        last?.key !== key ||
        !hasSameHooks(previous!.options.hooks, hooks) ||
        !stillHolds(previous!, state)
      )
        last = { key, reading: readPlan(plan, state, { hooks, previous }, key) };
      for (const held of [key, ...last.reading.unlinked])
        noteRead(context.model.definition, state, held);
      return last.reading.data;
    };
  }

  return {
    readFragment(document: Document, entity: EntityRef, options: FragmentOptions = {}) {
      const query = textOf(document);
      return readers(canonical([entity, options]) + query, () => createReader(query, options))(
        pastBehind(model.definition, context),
        entity,
        options,
      );
    },
    makeFragmentSelector(document: Document, options: FragmentOptions = {}) {
      const read = createReader(textOf(document), options);
      return (state: unknown, entity: EntityRef) => read(state, entity, options);
    },
  };
}
