import { ANSWER, cacheAction, MERGE, RECEIVE } from '../../kernel/draft/actionTypes';
import type { Writer } from '../../kernel/draft/draft';
import { feature, type Feature } from '../../kernel/feature';
import { flatten, flattenEntities, withoutCopies } from './flatten';
import { writeCopies } from './writeCopies';

const afterCopies =
  (write: Writer): Writer =>
  (draft, payload) => {
    writeCopies(draft, payload);
    write(draft, payload);
  };

/** Lets `merge` and `receive` take entities that link to each other in cycles, as selectors give them. */
export const cycles = (): Feature<'cycles'> =>
  feature({
    name: 'cycles',
    ports: { toGuess: withoutCopies },
    writers: (beneath) =>
      Object.fromEntries(
        [RECEIVE, ANSWER, MERGE].map((type) => [type, afterCopies(beneath[type]!)]),
      ),
    actions: (definition, { receive }) => ({
      receive(options: Parameters<typeof receive>[0]) {
        const action = receive(options);
        const { shape, data } = options;
        const flat = shape !== undefined && flatten(definition, shape, data);
        return flat ? cacheAction(definition, action.type, { ...options, ...flat }) : action;
      },
      merge: (entities: unknown) =>
        cacheAction(definition, MERGE, flattenEntities(definition, entities)),
    }),
  });
