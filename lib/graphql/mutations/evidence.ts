import { isObject, toList } from '../../common/json';
import type { Field } from '../document/plan';
import type { GraphQLAnswer } from '../transports/transport';

export type Ending = 'applied' | 'refused' | 'unknown';

/** How each root field of a mutation ended, by where the answer's errors lie. */
export function endingsOf(fields: readonly Field[], answer: GraphQLAnswer): Ending[] {
  const { data, errors = [], status } = answer;
  const blamed = fields.map(({ alias }) => errors.filter(({ path }) => path?.[0] === alias));
  return fields.map(({ alias }, index) => {
    const own = blamed[index]!;
    if (data?.[alias] != null) return 'applied';
    // The resolver returned, and then a null bubbled up from what it gave.
    if (own.some(({ path }) => path!.length > 1)) return 'applied';
    if (own.some(({ message }) => message.startsWith('Cannot return null'))) return 'unknown';
    if (own.length > 0) return 'refused';
    // An error with no place may be anyone's, unless nothing ran.
    if (errors.some(({ path }) => !path))
      return data === undefined || status ? 'refused' : 'unknown';
    // Fields run in turn, so one that takes the whole answer down comes after those that ran.
    return data || blamed.slice(index).flat().length > 0 ? 'applied' : 'unknown';
  });
}

const REASONS = /error|problem/i;

const isFilled = (value: unknown) => toList(value || undefined).length > 0;

/**
 * How a field that ran ended, by what it returned. Schemas put a refusal in a payload's `errors` or
 * `userErrors`, in a union's `…Error`, or in a `false`. Beside other news, it may be of just a part.
 */
export function endingInPayload(field: Field, value: unknown): Ending {
  // A toggle answers `false` too.
  if (value === false) return 'unknown';
  if (!isObject(value)) return 'applied';
  const selection = field.select(value.__typename as string);
  if (selection.id) return 'applied';
  if (field.isAbstract && REASONS.test(`${value.__typename}`)) return 'refused';

  const isReason = ({ name, alias }: Field) =>
    /^(ok|success)$/.test(name)
      ? value[alias] === false
      : REASONS.test(name) && isFilled(value[alias]);
  if (!selection.fields.some(isReason)) return 'applied';
  const isNews = (it: Field) =>
    !isReason(it) &&
    !/^(__typename|clientMutationId|message|code)$/.test(it.name) &&
    isFilled(value[it.alias]);
  return selection.fields.some(isNews) ? 'unknown' : 'refused';
}
