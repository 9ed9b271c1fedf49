import { entityKey } from '../records/keys';
import { checkTypeOptions } from './checkTypes';
import { compileShape } from './compileShape';
import type { Definition } from './definition';
import { findLink, type EntityType, type Link } from './layout';
import { distinctLifetimes } from './lifetimes';

export interface TypeOptions {
  id?: string | EntityType['idOf'];
  transform?: EntityType['transform'];
  links?: Record<string, unknown>;
  inverse?: Record<string, string>;
  cascade?: readonly string[];
  ttl?: number;
  fieldTtl?: Record<string, number | undefined>;
}

export interface DeclaredType extends EntityType {
  links: Link[];
  config: TypeOptions;
}

/** Builds a type without its links, which may name types that come later. */
export function declareType(name: string, config: TypeOptions, defaultTtl: number): DeclaredType {
  checkTypeOptions(name, config);
  const { id = 'id', transform, ttl = defaultTtl } = config;
  const fieldTtl = new Map<string, number>();
  for (const [field, value] of Object.entries(config.fieldTtl ?? {}))
    if (value !== undefined) fieldTtl.set(field, value);
  const lifetimes = distinctLifetimes([ttl, ...fieldTtl.values()]);
  const links: Link[] = [];

  return {
    name,
    prefix: entityKey(name, ''),
    config,
    links,
    idOf: readerOf(id),
    idField: typeof id === 'string' ? id : undefined,
    transform,
    linksOf: () => links,
    linkOf: (field) => findLink(links, field),
    // An id cannot go out of date.
    ttlOf: (field, _, usual = defaultTtl) =>
      fieldTtl.get(field) ?? (field === id ? Infinity : (config.ttl ?? usual)),
    lifetimesOf: () => lifetimes,
  };
}

function readerOf(id: string | EntityType['idOf']): EntityType['idOf'] {
  // A name that is spelt out is read several times faster than one in a variable.
  if (id === 'id') return (entity) => entity.id;
  return typeof id === 'string' ? (entity) => entity[id] : id;
}

export function connectTypes(definition: Definition, types: DeclaredType[]): void {
  for (const { name, config, links } of types) {
    for (const [field, shape] of Object.entries(config.links ?? {})) {
      links.push({ field, slot: compileShape(definition, shape, `types.${name}.links.${field}`) });
    }
  }
}
