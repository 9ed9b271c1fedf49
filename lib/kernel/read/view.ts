import { describe, StrataError } from '../../common/errors';
import { isPlainObject, type Fields } from '../../common/json';
import type { Definition } from '../definition/definition';
import { memo } from '../definition/runtime';

/** Follows every link. */
export const WHOLE = 'whole';

/** Reads an entity as its id. */
export const BY_ID = 'id';

/** A compiled `include`. Equal ones are one object, so their readers share what they build. */
interface Included {
  readonly id: number;
  /** The links that are followed, and how their targets are read. */
  readonly links: ReadonlyMap<string, Included>;
}

export type ViewPlan = typeof WHOLE | typeof BY_ID | Included;

export const MAX_INCLUDE_DEPTH = 32;

type Plans = Map<string, Included>;

export function planOf(definition: Definition, include: unknown): ViewPlan {
  if (include === undefined) return WHOLE;
  const plans = memo<Plans>(definition, 'viewPlans', () => new Map());
  return compile(plans, include, 'include', 0);
}

function checkInclude(include: unknown, path: string): asserts include is Fields {
  if (isPlainObject(include)) return;
  throw new StrataError(
    'bad-option',
    `${path} must name links, as in { author: true }, but got ${describe(include)}.`,
  );
}

function compile(plans: Plans, include: unknown, path: string, depth: number): Included {
  checkInclude(include, path);
  if (depth > MAX_INCLUDE_DEPTH) {
    throw new StrataError(
      'too-deep',
      `include may nest ${MAX_INCLUDE_DEPTH} levels. Leave it out to follow every link.`,
    );
  }
  const links = new Map<string, Included>();
  for (const field of Object.keys(include).sort()) {
    const inner = include[field];
    if (inner === false || inner === undefined) continue;
    links.set(field, compile(plans, inner === true ? {} : inner, `${path}.${field}`, depth + 1));
  }
  const text = JSON.stringify(Array.from(links, ([field, { id }]) => [field, id]));
  if (!plans.has(text)) plans.set(text, { id: plans.size, links });
  return plans.get(text)!;
}

/** Refuses a name that is a link of none of the types. It changes no result, so it is for development. */
export function checkPlan(
  definition: Definition,
  plan: ViewPlan,
  types: readonly string[],
  path = 'include',
): void {
  if (typeof plan === 'string') return;
  for (const [field, inner] of plan.links) {
    const links = types.flatMap((name) => definition.findType(name)?.linkOf(field) ?? []);
    if (links.length === 0) {
      throw new StrataError(
        'bad-option',
        `${path} names "${field}", which is no link of ${types.join(' or ')}. Other fields are always read.`,
      );
    }
    const targets = new Set(links.flatMap(({ slot }) => slot.names));
    checkPlan(definition, inner, [...targets], `${path}.${field}`);
  }
}
