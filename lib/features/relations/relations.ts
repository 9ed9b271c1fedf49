import { feature, type Feature } from '../../kernel/feature';
import { cycles } from '../cycles/cycles';
import { removeWithCascade } from './cascade';
import { doubtDisagreements } from './doubtDisagreements';
import { mirrorEdit, settleInverses } from './inverses';
import { afterLateWord } from './lateCascade';
import { pairLinks } from './pairLinks';
import { stateLinks, unlinkRevived } from './sides';

/** Keeps the two sides of an `inverse` in step, and deletes what a `cascade` holds. */
export const relations = (): Feature<'relations'> =>
  feature({
    name: 'relations',
    // Entities that link both ways come from selectors in cycles.
    needs: [cycles()],
    ports: {
      readTypes: pairLinks,
      stateLinks,
      settleLinks: settleInverses,
      checkLinks: doubtDisagreements,
      mirrorEdit,
      remove: removeWithCascade,
      afterLateWord,
      unlinkRevived,
    },
  });
