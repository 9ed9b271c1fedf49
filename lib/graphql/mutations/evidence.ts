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

const REASONS = /(errors?|problems)$|^error(Message|Code)s?$/i;
const REMARKS = /^(__typename|clientMutationId|message|code)$/;

/** Some servers say "no errors" with an object of empty fields. */
const isFilled = (value: unknown): boolean =>
  typeof value === 'object' && value
    ? Object.entries(value).some(([name, inner]) => name !== '__typename' && isFilled(inner))
    : !!value;

const isEntity = (field: Field, value: unknown) =>
  isObject(value) && !field.isLeaf && !!field.select(value.__typename as string).idFields;

/**
 * How a field that ran ended, by what it returned. Schemas put a refusal in a payload's `errors` or
 * `userErrors`, in a union's `…Error`, or in a `false`. Beside other news, it may be of just a part.
 */
export function endingInPayload(field: Field, value: unknown): Ending {
  // A toggle answers `false` too.
  if (value === false) return 'unknown';
  if (!isObject(value) || isEntity(field, value)) return 'applied';
  if (field.isAbstract && /(Error|Problem)s?$/.test(`${value.__typename}`)) return 'refused';

  const { fields } = field.select(value.__typename as string);
  const reasons = fields.filter((it) => {
    const given = value[it.alias];
    if (/^(ok|success)$/.test(it.name)) return given === false;
    // An app may well be about errors, and have them as entities.
    return REASONS.test(it.name) && isFilled(given) && !isEntity(it, toList(given)[0]);
  });
  if (reasons.length === 0) return 'applied';
  const others = fields.filter((it) => !reasons.includes(it) && !REMARKS.test(it.name));
  return others.some(({ alias }) => isFilled(value[alias])) ? 'unknown' : 'refused';
}
