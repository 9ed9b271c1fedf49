import type { Id } from './keys';
import type { CacheState } from './state';
import { lookup } from './table';

/** Only an id that starts like this can have an alias. */
export const TEMP_PREFIX = 'tmp_';

/** The id that replaced a temporary one. Any other id comes back as it is. */
export function realId(state: CacheState, id: Id): Id {
  return typeof id === 'string' && id.startsWith(TEMP_PREFIX)
    ? (lookup(state.aliases, id)?.id ?? id)
    : id;
}
