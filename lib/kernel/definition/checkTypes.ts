import { describe, StrataError } from '../../common/errors';
import { checkFunction, checkLifetime, checkOptions } from '../../common/options';
import { isTypeName } from '../records/keys';
import type { Definition } from './definition';

const OPTIONS = ['id', 'transform', 'links', 'inverse', 'cascade', 'ttl', 'fieldTtl'];

const fail = (message: string) => new StrataError('bad-definition', message);

export function checkTypeOptions(name: string, given: unknown): void {
  const path = `types.${name}`;
  if (!isTypeName(name))
    throw fail(`${path} must not contain ":" or "|", or start with "@" or "*".`);
  const { id = 'id', transform, ttl, fieldTtl, links } = checkOptions(given, path, OPTIONS);
  if (transform !== undefined) checkFunction(transform, `${path}.transform`);
  if (typeof id !== 'string' && typeof id !== 'function') {
    throw fail(`${path}.id must be a field name or a function, but got ${describe(id)}.`);
  }
  checkLifetime(ttl, `${path}.ttl`);
  for (const [field, value] of Object.entries(checkOptions(fieldTtl ?? {}, `${path}.fieldTtl`))) {
    checkLifetime(value, `${path}.fieldTtl.${field}`);
  }
  checkOptions(links ?? {}, `${path}.links`);
}

export function checkTagOptions(definition: Definition, typeOf: unknown): void {
  if (typeof typeOf === 'function') return;
  const tags = checkOptions(typeOf, 'typeOf');
  for (const tag in tags) definition.requireType(tags[tag] as string, `typeOf.${tag}`);
}
