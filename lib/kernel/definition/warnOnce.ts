import { warn } from '../../common/errors';
import type { Definition } from './definition';
import { memo } from './runtime';

/** Warns once for each cache, code and `cause`. Like `warn`, it is for development only. */
export function warnOnce(
  definition: Definition,
  code: string,
  cause: string,
  message: string,
): void {
  const given = memo(definition, 'warnings', () => new Set<string>());
  if (!given.has(`${code} ${cause}`)) warn(code, message);
  given.add(`${code} ${cause}`);
}
