import { describe, StrataError } from '../../common/errors';
import { checkFunction, checkLifetime, checkOptions } from '../../common/options';
import { isTypeName } from '../records/keys';
import type { Definition } from './definition';
import type { EntityType, Link } from './layout';

// A definition is the same on every run, so a production build leaves out these checks.

const OPTIONS = ['id', 'transform', 'links', 'inverse', 'cascade', 'ttl', 'fieldTtl'];

const fail = (message: string) => new StrataError('bad-definition', message);

export function checkTypeOptions(name: string, given: unknown): void {
  const path = `types.${name}`;
  if (!isTypeName(name))
    throw fail(`${path} must not contain ":" or "|", or start with "@" or "*".`);
  const {
    id = 'id',
    transform,
    ttl,
    fieldTtl,
    links,
    inverse,
  } = checkOptions(given, path, OPTIONS);
  if (transform !== undefined) checkFunction(transform, `${path}.transform`);
  if (typeof id !== 'string' && typeof id !== 'function') {
    throw fail(`${path}.id must be a field name or a function, but got ${describe(id)}.`);
  }
  checkLifetime(ttl, `${path}.ttl`);
  for (const [field, value] of Object.entries(checkOptions(fieldTtl ?? {}, `${path}.fieldTtl`))) {
    checkLifetime(value, `${path}.fieldTtl.${field}`);
  }
  checkOptions(links ?? {}, `${path}.links`);
  checkOptions(inverse ?? {}, `${path}.inverse`);
}

export function checkTagOptions(definition: Definition, typeOf: unknown): void {
  if (typeof typeOf === 'function') return;
  const tags = checkOptions(typeOf, 'typeOf');
  for (const tag in tags) definition.requireType(tags[tag] as string, `typeOf.${tag}`);
}

/** Refuses a field that is no link. `path` is the option that names it. */
export function checkLinkOptions(type: EntityType, field: string, path: string): void {
  if (type.linkOf(field)) return;
  throw fail(`${path} names "${field}", which is no link. Add it to types.${type.name}.links.`);
}

const isDirect = ({ slot }: Link) => !!(slot.item ?? slot).types;

/** Refuses to pair a link of `type` with the link `inverse` of `target`, unless they fit. */
export function checkInverseOptions(
  type: EntityType,
  link: Link,
  target: EntityType,
  inverse: string,
): void {
  const { field } = link;
  const path = `types.${type.name}.inverse.${field}`;
  checkLinkOptions(target, inverse, path);
  const back = target.linkOf(inverse)!;
  const isFree = (back.inverse ?? field) === field && (link.inverse ?? inverse) === inverse;
  if (isDirect(link) && isDirect(back) && back.slot.names.includes(type.name) && isFree) return;
  throw fail(
    `${path}: ${type.name}.${field} and ${target.name}.${inverse} must point at each other, ` +
      'each as one entity or a flat list, and have no other inverse.',
  );
}
