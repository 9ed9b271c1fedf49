import { StrataError } from '../../common/errors';
import { toList } from '../../common/json';
import { checkOptions } from '../../common/options';
import type { DeclaredType } from '../../kernel/definition/declareTypes';
import type { Definition } from '../../kernel/definition/definition';
import type { EntityType, Link } from '../../kernel/definition/layout';

const fail = (message: string) => new StrataError('bad-definition', message);

/** Reads the `inverse` and `cascade` of each type into its links. */
export function pairLinks(definition: Definition, types: DeclaredType[]): void {
  for (const type of types) {
    const { cascade, inverse } = type.config;
    for (const field of toList(cascade)) {
      checkLink(type, field, `types.${type.name}.cascade`);
      type.linkOf(field)!.cascade = true;
    }
    checkOptions(inverse ?? {}, `types.${type.name}.inverse`);
    for (const [field, back] of Object.entries(inverse ?? {})) pair(definition, type, field, back);
  }
}

function pair(definition: Definition, type: EntityType, field: string, inverse: string): void {
  checkLink(type, field, `types.${type.name}.inverse.${field}`);
  const link = type.linkOf(field)!;
  for (const name of link.slot.names) {
    const target = definition.findType(name)!;
    checkInverse(type, link, target, inverse);
    link.inverse = inverse;
    target.linkOf(inverse)!.inverse = field;
    type.hasInverses = target.hasInverses = true;
  }
}

/** Refuses a field that is no link. `path` is the option that names it. */
function checkLink(type: EntityType, field: string, path: string): void {
  if (type.linkOf(field)) return;
  throw fail(`${path} names "${field}", which is no link. Add it to types.${type.name}.links.`);
}

const isDirect = ({ slot }: Link) => !!(slot.item ?? slot).types;

/** Refuses to pair a link of `type` with the link `inverse` of `target`, unless they fit. */
function checkInverse(type: EntityType, link: Link, target: EntityType, inverse: string): void {
  const { field } = link;
  const path = `types.${type.name}.inverse.${field}`;
  checkLink(target, inverse, path);
  const back = target.linkOf(inverse)!;
  const isFree = (back.inverse ?? field) === field && (link.inverse ?? inverse) === inverse;
  if (isDirect(link) && isDirect(back) && back.slot.names.includes(type.name) && isFree) return;
  throw fail(
    `${path}: ${type.name}.${field} and ${target.name}.${inverse} must point at each other, ` +
      'each as one entity or a flat list, and have no other inverse.',
  );
}
