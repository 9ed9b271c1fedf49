import { possibleTypes, type Model } from '../model';
import { isFragment, type Node } from './operation';

/** Whether an object can be of both types. */
export const overlap = (model: Model, a: string, b: string): boolean =>
  possibleTypes(model, a).some((it) => model.schema.type(b)!.possibleTypes.has(it));

/** The object types that selections can bring, as the targets of an invalidation. */
export function selectedTypes(model: Model, nodes: readonly Node[]): { type: string }[] {
  const namesIn = (node: Node): string[] => [
    ...(isFragment(node) ? [] : [node.definition.type.name]),
    ...(node.children ?? []).flatMap(namesIn),
  ];
  const types = new Set(
    [...new Set(nodes.flatMap(namesIn))].flatMap((it) => possibleTypes(model, it)),
  );
  types.delete(model.schema.roots.query);
  return [...types].map((type) => ({ type }));
}
