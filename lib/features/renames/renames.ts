import { feature, type Feature } from '../../kernel/feature';
import { transactions } from '../transactions/transactions';
import { renameEntity, withoutOldId } from './rename';

/** Lets a write change an entity's id, with `replaces`. */
export const renames = (): Feature<'renames' | 'transactions'> =>
  feature({
    name: 'renames',
    needs: [transactions()],
    ports: { rename: renameEntity, withoutOldId },
  });
