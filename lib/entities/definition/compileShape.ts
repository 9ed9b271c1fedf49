import { describe, StrataError } from '../../common/errors';
import { isPlainObject, MAX_DEPTH, type Fields } from '../../common/json';
import type { Definition } from './definition';
import { listOf, type Slot } from './layout';

/** Checks and compiles a shape. `path` names it in errors. */
export function compileShape(
  definition: Definition,
  shape: unknown,
  path: string,
  depth = 0,
): Slot {
  const fail = (problem: string) => new StrataError('bad-shape', `${path} ${problem}`);
  if (depth > MAX_DEPTH) {
    throw new StrataError('too-deep', `a shape may nest ${MAX_DEPTH} levels. Link types instead.`);
  }

  if (typeof shape === 'string') {
    const names = shape.split('|').map((name) => name.trim());
    const types = names.map((name) => definition.requireType(name, path));
    const only = types.length === 1 ? types[0] : undefined;
    const layoutOf = (object: Fields) =>
      only ?? types.find(({ name }) => name === object[definition.typeField]);
    return { label: shape, names, only, layoutOf };
  }
  if (Array.isArray(shape)) {
    if (shape.length === 1)
      return listOf(compileShape(definition, shape[0], `${path}[0]`, depth + 1));
    throw fail(`lists ${shape.length} shapes. Write one, as in ['Issue'] or ['Cat|Dog'].`);
  }
  if (!isPlainObject(shape)) {
    throw fail(`must be a type name, a list or an object, but got ${describe(shape)}.`);
  }
  const links = Object.entries(shape).map(([field, inner]) => ({
    field,
    slot: compileShape(definition, inner, `${path}.${field}`, depth + 1),
  }));
  const layout = { linksOf: () => links };
  const names = links.flatMap(({ slot }) => slot.names);
  return { label: 'an object', names, layoutOf: () => layout };
}
