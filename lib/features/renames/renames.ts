import type { Ports } from '../../kernel/draft/ports';
import { feature, type Feature } from '../../kernel/feature';
import type { Renaming } from '../../transport/writes/claims';
import { transactions } from '../transactions/transactions';
import { followId } from './followId';
import { mapIds } from './mapIds';
import { renameEntity, withoutOldId } from './rename';

/** Lets a write change an entity's id, with `replaces`. */
export const renames = (): Feature<'renames'> =>
  feature<'renames', Ports & { renaming: Renaming }>({
    name: 'renames',
    needs: [transactions()],
    ports: { rename: renameEntity, withoutOldId, renaming: { mapIds, followId } },
  });
