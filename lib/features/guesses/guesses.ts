import { StrataError } from '../../common/errors';
import { randomId } from '../../common/randomId';
import type { Definition } from '../../kernel/definition/definition';
import { cacheAction, type CacheAction } from '../../kernel/draft/actionTypes';
import type { Draft } from '../../kernel/draft/draft';
import { feature, type Feature } from '../../kernel/feature';
import { TEMP_PREFIX } from '../../kernel/records/aliases';
import { EVERYTHING } from '../../kernel/records/keys';
import { GUESS } from '../requests/actionTypes';
import { registrationOf } from '../requests/mutateAction';
import { requests } from '../requests/requests';
import { transactions } from '../transactions/transactions';
import { createEdit } from './edit';

/** This is a stored format. */
interface GuessPayload {
  endpoint: string;
  args?: unknown;
  /** What its temporary ids start with. How many it needs may depend on what it reads. */
  seed: string;
}

/** A temporary id has this many hex digits after its seed. */
const DIGITS = 6;

/** `random` is 32 hex digits that no other write has. */
const guessAction = (
  definition: Definition,
  endpoint: string,
  args: unknown,
  random = randomId(),
): CacheAction => cacheAction(definition, GUESS, { endpoint, args, seed: random.slice(DIGITS) });

function writeGuess(draft: Draft, { endpoint, args, seed }: GuessPayload): void {
  const { guess } = registrationOf(draft.definition, endpoint);
  // A write from storage may be sent before its endpoint's code has loaded, or after it has gone.
  if (!guess) return void draft.marked.add(EVERYTHING);
  let count = 0;
  const nextId = () => TEMP_PREFIX + seed + (count++).toString(16).padStart(DIGITS, '0');
  const returned = Object(guess(args, createEdit(draft, nextId)));
  if (Array.isArray(returned) || returned.then || returned.payload) {
    throw new StrataError(
      'bad-action',
      `${endpoint}.guess must make its changes with edit, at once. To return cache actions, use optimistic.`,
    );
  }
}

export interface GuessPorts {
  guessAction: typeof guessAction;
}

/** Adds an endpoint's `guess`. */
export const guesses = (): Feature<'guesses'> =>
  feature<'guesses', GuessPorts>({
    name: 'guesses',
    needs: [requests(), transactions()],
    ports: { guessAction },
    writers: () => ({ [GUESS]: writeGuess }),
  });
