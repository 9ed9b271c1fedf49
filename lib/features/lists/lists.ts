import { RECEIVE } from '../../kernel/draft/actionTypes';
import type { Ports } from '../../kernel/draft/ports';
import { feature, type Feature } from '../../kernel/feature';
import { transactions } from '../transactions/transactions';
import { receiveList } from './answers';
import { followGuesses } from './followGuesses';
import { followRows } from './followRows';
import { defineList } from './rules';
import { hasNewRules } from './trackLists';

export interface ListPorts {
  defineList: typeof defineList;
  hasNewRules: typeof hasNewRules;
}

/** Adds an endpoint's `list`: rows join, leave and move in its results by themselves. */
export const lists = (): Feature<'lists'> =>
  feature<'lists', Ports & ListPorts>({
    name: 'lists',
    needs: [transactions()],
    ports: { defineList, hasNewRules, followRows, followGuesses },
    writers: (beneath) => ({ [RECEIVE]: receiveList(beneath[RECEIVE]!) }),
  });
