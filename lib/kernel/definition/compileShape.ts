import { describe, StrataError } from '../../common/errors';
import { isPlainObject, MAX_DEPTH, type Fields } from '../../common/json';
import { ANY_ID } from '../records/shape';
import type { Definition } from './definition';
import { listOf, mapOf, type Slot } from './layout';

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
    const given = shape.split('|');
    // A type's own name may end in a question mark.
    const plain = given.map((it) =>
      definition.findType(it.trim()) ? it : it.replace(/\?(\s*)$/, '$1'),
    );
    const names = plain.map((name) => name.trim());
    const types = names.map((name) => definition.requireType(name, path));
    const only = types.length === 1 ? types[0] : undefined;
    const layoutOf = (object: Fields) => {
      if (only) return only;
      const name = definition.typeOf?.(object, names) ?? object[definition.typeField];
      return types[names.indexOf(name as string)];
    };
    // Stored data is dropped where a link's label has changed, so the marks stay out of it.
    const label = plain.join('|');
    const partial = label === shape ? undefined : types.filter((_, at) => plain[at] !== given[at]);
    return { label, names, types, only, partial, layoutOf };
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
  if (Object.hasOwn(shape, ANY_ID)) {
    if (links.length === 1) return mapOf(links[0]!.slot);
    throw fail(`has other fields beside '${ANY_ID}'. Give the map a field of its own.`);
  }
  const layout = { linksOf: () => links };
  const names = links.flatMap(({ slot }) => slot.names);
  return { label: 'an object', names, layoutOf: () => layout };
}
