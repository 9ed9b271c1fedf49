import { describe, StrataError } from '../../common/errors';
import { toList, type Fields, type Path } from '../../common/json';
import { checkFunction, checkOptions } from '../../common/options';
import type { Definition } from '../../kernel/definition/definition';
import { linksIn, type Slot } from '../../kernel/definition/layout';
import { memo } from '../../kernel/definition/runtime';
import type { Shape } from '../../kernel/records/shape';

/** What an app says of the list in an endpoint's answers. `Row` has its links as ids. */
export interface ListOptions<Row = Fields, Args = unknown, Total = string | Path> {
  /** Whether the server lists this row, or undefined if only it can tell. The default is every row. */
  where?(row: Row, args: Args): boolean | undefined;
  /** The server's order. */
  sort?(a: Row, b: Row, args: Args): number;
  /** The field of the answer that counts the rows on all pages, or the path to it. */
  total?: Total;
  /** Where a row goes that `sort` does not place. The default is `'end'`. */
  position?: 'start' | 'end';
}

export interface Rules extends Pick<ListOptions, 'where' | 'sort'> {
  /** Its option, for messages. */
  name: string;
  /** The types of its rows. */
  types: readonly string[];
  path: Path;
  total: Path | undefined;
  position: 'start' | 'end';
}

/** By endpoint. */
export const rulesOf = (definition: Definition) =>
  memo(definition, 'lists', () => new Map<string, Rules>());

export function defineList(
  definition: Definition,
  endpoint: string,
  shape: Shape | undefined,
  options: ListOptions & { path?: string | Path },
  isPaged: boolean,
  name = `${endpoint}.list`,
): Rules {
  const fail = (problem: string) => new StrataError('bad-option', name + problem);
  checkOptions(options, name, ['where', 'sort', 'total', 'position', 'path']);
  const { where, sort, position = 'end' } = options;
  if (where !== undefined) checkFunction(where, `${name}.where`);
  if (sort !== undefined) checkFunction(sort, `${name}.sort`);
  if (position !== 'start' && position !== 'end')
    throw fail(`.position must be 'start' or 'end', but got ${describe(position)}.`);

  const [path, total] = (['path', 'total'] as const).map((option) => {
    const steps = toList(options[option]);
    if (steps.every((step) => typeof step === 'string'))
      return steps.length > 0 ? steps : undefined;
    throw fail(
      `.${option} must be a field or a list of them, but got ${describe(options[option])}.`,
    );
  });

  const all = shape === undefined ? [] : listsIn(definition.slotOf(shape), []);
  const found = all.filter((it) => !path || it.path.join() === path.join());
  if (all.length === 0) throw fail(" needs a shape with a list of entities, such as ['Issue'].");
  if (found.length !== 1)
    throw fail(`.path must be one of: ${all.map((it) => it.path.join('.')).join(', ')}.`);
  if (isPaged && found[0] !== all[0])
    throw fail('.path must lead to the list that is paged. Make it the first in the shape.');
  const rules = { ...found[0]!, name, where, sort, total, position };
  rulesOf(definition).set(endpoint, rules);
  return rules;
}

function listsIn(slot: Slot, path: Path): Pick<Rules, 'types' | 'path'>[] {
  if (slot.item) return slot.item.types ? [{ types: slot.item.names, path }] : [];
  if (slot.types) return [];
  return linksIn(slot, {}).flatMap(({ field, slot }) => listsIn(slot, [...path, field]));
}
