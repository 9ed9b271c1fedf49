// Every record has one key: "Issue:7" for an entity and "@issues" for a result. A stored link is
// the key of its target.

export type Id = string | number;

/** The key under which an invalidation of everything is marked. */
export const EVERYTHING = '*';

/** Past 2^53 a number stands for several ids, since parsing JSON has rounded it. */
export const isId = (value: unknown): value is Id =>
  typeof value === 'string' ||
  (typeof value === 'number' && Math.abs(value) <= Number.MAX_SAFE_INTEGER);

export const entityKey = (type: string, id: Id): string => `${type}:${id}`;

export const resultKey = (name: string): string => `@${name}`;

export const isResultKey = (key: string): boolean => key[0] === '@';

export const nameOfResult = (key: string): string => key.slice(1);

export const typeOfKey = (key: string): string => key.slice(0, key.indexOf(':'));

export const idOfKey = (key: string): string => key.slice(key.indexOf(':') + 1);

export const isTypeName = (name: string): boolean => /^[^@*:|][^:|]*$/.test(name);
