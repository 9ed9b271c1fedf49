import type { Fields } from '../../common/json';
import type { CacheState, Entry } from '../../entities/records/state';
import { operationOf } from '../document/compileOperation';
import { createPlan } from '../document/createPlan';
import type { Model } from '../model';
import { readPlan } from '../read/readPlan';
import type { QueryRow } from '../write/actions';

/** Tells the sweep which fields a stored query reads. */
export function fieldsRead(model: Model, state: CacheState, result: Entry): FieldUse[] | undefined {
  const { source } = result.row as QueryRow;
  if (!source) return undefined;
  const uses: FieldUse[] = [];
  try {
    const plan = createPlan(model, operationOf(model, source), source.variables);
    readPlan(plan, state, {
      trace: (_, origin) => uses.push([origin.source, origin.selection.keys]),
    });
  } catch {
    // A query that was stored under an older schema may no longer compile. Then nothing reads it.
  }
  return uses;
}

/** A stored object, which is a row or is embedded in one, and the fields that are read of it. */
export type FieldUse = readonly [object: Fields, fields: readonly string[]];
