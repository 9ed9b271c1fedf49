import { getOwn, isPlainObject, type Fields } from '../../common/json';
import { UNREAD } from './snapshot';

/** Fields that are there only to identify, best first. */
export const PLAIN_IDS = ['id', '_id', 'uuid', 'guid', 'uid', 'pk', 'ID', 'Id', 'objectId'];

/** Fields that often identify, but mean something too, and so may change. */
export const NATURAL_IDS = ['slug', 'sku', 'isbn', 'username', 'login', 'handle', 'email'];

export const ID_FIELDS = [...PLAIN_IDS, ...NATURAL_IDS];

export function idIn(object: Fields, field: string): string | undefined {
  const id = getOwn(object, field);
  const isId = typeof id === 'string' ? id !== '' && id.length <= 200 : Number.isSafeInteger(id);
  return isId ? String(id) : undefined;
}

/** Whether an id says nothing to a reader: a number, `p7`, a UUID, an ObjectId or a random string. */
export const isOpaque = (id: unknown): boolean =>
  /^([a-z]?\d+|(?=.*\d)([\da-fA-F-]{16,}|[a-zA-Z\d]{20,})|(?=(.*[a-z\d][A-Z]){2})[\w-]{21})$/.test(
    String(id),
  );

/** Whether a key looks like a programmer's choice, unlike an id, a date or an address. */
export const isName = (key: string): boolean =>
  /^(@[\w.]+|[\p{L}_$][\p{L}\w$:-]{0,59})$/u.test(key) && !/\d{3}|-\d/.test(key);

/** Whether an object's keys are data: the ids of its values, or what they are grouped by. */
export function isMap(object: Fields): boolean {
  if (ID_FIELDS.some((field) => idIn(object, field))) return false;
  const entries = Object.entries(object);
  if (entries.some(([key]) => !isName(key))) return true;

  const filled = entries.filter(([, it]) => it !== UNREAD && !(Array.isArray(it) && !it.length));
  const holdsKey = ([key, value]: [string, unknown]) =>
    Array.isArray(value)
      ? isPlainObject(value[0]) && Object.values(value[0]).includes(key)
      : isPlainObject(value) &&
        (filled.length > 1 ? Object.keys(value) : ID_FIELDS).some((it) => idIn(value, it) === key);
  return filled.length > 0 && filled.every(holdsKey);
}
