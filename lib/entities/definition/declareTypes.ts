import { describe, StrataError } from '../../common/errors';
import { getOwn, toList, type Fields } from '../../common/json';
import { checkFunction, checkLifetime, checkOptions } from '../../common/options';
import { entityKey, isTypeName } from '../records/keys';
import { compileShape } from './compileShape';
import type { Definition } from './definition';
import { findLink, type EntityType, type Link } from './layout';
import { distinctLifetimes } from './lifetimes';

export interface DeclaredType extends EntityType {
  links: Link[];
  config: Fields;
}

const fail = (message: string) => new StrataError('bad-definition', message);

/** Builds a type without its links, which may name types that come later. */
export function declareType(name: string, given: unknown, defaultTtl: number): DeclaredType {
  const path = `types.${name}`;
  if (!isTypeName(name))
    throw fail(`${path} must not contain ":" or "|", or start with "@" or "*".`);
  const config = checkOptions(given, path, [
    'id',
    'transform',
    'links',
    'inverse',
    'cascade',
    'ttl',
    'fieldTtl',
  ]);
  const { id = 'id', transform } = config;
  if (transform !== undefined) checkFunction(transform, `${path}.transform`);
  if (typeof id !== 'string' && typeof id !== 'function') {
    throw fail(`${path}.id must be a field name or a function, but got ${describe(id)}.`);
  }

  const ttl = checkLifetime(config.ttl, `${path}.ttl`, defaultTtl);
  const fieldTtl = new Map<string, number>();
  for (const [field, value] of entriesOf(config, 'fieldTtl', path)) {
    fieldTtl.set(field, checkLifetime(value, `${path}.fieldTtl.${field}`, ttl));
  }
  const lifetimes = distinctLifetimes([ttl, ...fieldTtl.values()]);
  const links: Link[] = [];

  return {
    name,
    prefix: entityKey(name, ''),
    config,
    links,
    idOf: readerOf(id as string | EntityType['idOf']),
    idField: typeof id === 'string' ? id : undefined,
    transform: transform as EntityType['transform'],
    linksOf: () => links,
    linkOf: (field) => findLink(links, field),
    // An id cannot go out of date.
    ttlOf: (field) => fieldTtl.get(field) ?? (field === id ? Infinity : ttl),
    lifetimesOf: () => lifetimes,
  };
}

function readerOf(id: string | EntityType['idOf']): EntityType['idOf'] {
  // A name that is spelt out is read several times faster than one in a variable.
  if (id === 'id') return (entity) => entity.id;
  return typeof id === 'string' ? (entity) => entity[id] : id;
}

function entriesOf(config: Fields, option: string, path: string) {
  return Object.entries(checkOptions(getOwn(config, option) ?? {}, `${path}.${option}`));
}

export function connectTypes(definition: Definition, types: DeclaredType[]): void {
  for (const { name, config, links } of types) {
    for (const [field, shape] of entriesOf(config, 'links', `types.${name}`)) {
      links.push({ field, slot: compileShape(definition, shape, `types.${name}.links.${field}`) });
    }
  }
  for (const type of types) {
    const path = `types.${type.name}`;
    for (const field of toList(type.config.cascade)) {
      requireLink(type, field, `${path}.cascade`).cascade = true;
    }
    for (const [field, inverse] of entriesOf(type.config, 'inverse', path)) {
      pair(definition, type, field, inverse, `${path}.inverse.${field}`);
    }
  }
}

function requireLink(type: EntityType, field: unknown, path: string): Link {
  const link = type.linkOf(field as string);
  if (link) return link;
  throw fail(`${path} names "${field}", which is no link. Add it to types.${type.name}.links.`);
}

function pair(
  definition: Definition,
  type: EntityType,
  field: string,
  inverse: unknown,
  path: string,
) {
  const link = requireLink(type, field, path);
  for (const name of link.slot.names) {
    const back = requireLink(definition.requireType(name, path), inverse, path);
    const isFree = (back.inverse ?? field) === field && (link.inverse ?? inverse) === inverse;
    if (!isDirect(link) || !isDirect(back) || !back.slot.names.includes(type.name) || !isFree) {
      throw fail(
        `${path}: ${type.name}.${field} and ${name}.${back.field} must point at each other, ` +
          'each as one entity or a flat list, and have no other inverse.',
      );
    }
    link.inverse = back.field;
    back.inverse = field;
    type.hasInverses = definition.findType(name)!.hasInverses = true;
  }
}

const isDirect = ({ slot }: Link) => !!(slot.item ?? slot).types;
