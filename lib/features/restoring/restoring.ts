import { feature, type Feature } from '../../kernel/feature';
import { redate } from './redate';
import { restore } from './restore';

/** Merges records from another store: a server's, or one that was saved. */
export const RESTORE = 'strata/restore';

export const REDATE = 'strata/redate';

/** Lets the cache take in a snapshot or a saved copy, as `hydrate` and `persist` need. */
export const restoring = (): Feature<'restoring'> =>
  feature({ name: 'restoring', writers: () => ({ [RESTORE]: restore, [REDATE]: redate }) });
