import { toList, type Fields } from '../../common/json';
import { tempIdsIn } from '../../features/transactions/tempId';
import type { Created } from '../../kernel/draft/meta';
import { idOfKey, typeOfKey, type Id } from '../../kernel/records/keys';
import type { QueueItem } from './item';
import { createdBy, hasGuess, type StoredWrite } from './write';

/** An entity in an answer. */
export interface Returned {
  /** Undefined where no shape tells it. */
  type?: string;
  id: Id;
  fields: Fields;
  /** The entity that holds it, and the field of that entity's row. */
  parent?: Returned;
  field?: string;
}

interface Guess extends Pick<QueueItem, 'guessed'> {
  write: Pick<StoredWrite, 'creates' | 'nested' | 'touches'> & Partial<StoredWrite>;
}

/** Finds the real ids of what a write created. `returned` lists outer entities first. */
export function matchIds(
  { write, guessed }: Guess,
  returned: Returned[],
  isCached: (entity: Returned) => boolean,
): Created[] {
  const open = new Set(createdBy(write));
  const named = new Set(toList(write.creates));
  const types = new Map(write.touches.map((key) => [idOfKey(key), typeOfKey(key)]));
  const created: Created[] = [];
  const tempOf = new Map<string, string>();
  const keyOf = ({ type, id }: Returned) => `${type}:${id}`;
  const isTaken = (entity: Returned) => tempOf.has(keyOf(entity));

  function match(tempId: string, entity: Returned) {
    open.delete(tempId);
    tempOf.set(keyOf(entity), tempId);
    created.push({ tempId, id: entity.id });
  }

  /** The two have plain values in common, and differ in none. */
  function agrees(tempId: string, { fields }: Returned): boolean {
    const shared = Object.entries(guessed?.get(tempId) ?? {}).filter(
      ([name, value]) => value !== tempId && isPlain(value) && isPlain(fields[name]),
    );
    return shared.length > 0 && shared.every(([name, value]) => value === fields[name]);
  }

  /** A server may answer in another order, so values count for more than places. */
  function pair(temps: string[], group: Returned[], mustBeThere: boolean) {
    const untaken = [...new Map(group.map((it) => [it.id, it])).values()].filter(
      (it) => !isTaken(it),
    );
    const unknown = untaken.filter((it) => !isCached(it));
    // A push may have brought the new entity first.
    const pool = new Set(mustBeThere && unknown.length < temps.length ? untaken : unknown);
    const rest = temps.filter((tempId) => {
      for (const entity of pool) {
        if (!agrees(tempId, entity)) continue;
        match(tempId, entity);
        return !pool.delete(entity);
      }
      return true;
    });
    const isClear = rest.length === pool.size || (rest.length === 1 && named.has(rest[0]!));
    if (isClear) [...pool].slice(0, rest.length).forEach((it, index) => match(rest[index]!, it));
  }

  // A server that keeps the client's id says so by giving it back.
  for (const entity of returned) if (open.has(`${entity.id}`)) match(`${entity.id}`, entity);

  for (const group of siblings(returned)) {
    if (open.size === 0) break;
    const { type, parent, field } = group[0]!;
    const fits = (id: string) => open.has(id) && (!type || (types.get(id) ?? type) === type);
    const link = parent && guessed?.get(tempOf.get(keyOf(parent))!)?.[field!];
    const linked = [...tempIdsIn(link)].filter(fits);
    const asked = [...named].filter(fits);
    if (linked.length > 0) pair(linked, group, true);
    else if (asked.length > 0) pair(asked, group, true);
    else if (!parent && hasGuess(write)) {
      // The answer is what the guess created, even if a push has brought that first, or else what it changed.
      const others = group.filter((it) => !write.touches.includes(keyOf(it)));
      pair(outermost([...open].filter(fits), guessed), others, true);
    } else if (type) pair(outermost([...open].filter(fits), guessed), group, false);
  }
  return created;
}

/** A stored link, such as "User:7", is text too, but equals nothing in an answer. */
const isPlain = (value: unknown) =>
  value !== undefined && Object(value) !== value && !/^\w+:/.test(`${value}`);

/** Those that no other of them holds. */
function outermost(temps: string[], guessed: QueueItem['guessed']): string[] {
  const held = new Set(
    temps.flatMap((id) => [...tempIdsIn(guessed?.get(id))].filter((it) => it !== id)),
  );
  const free = temps.filter((id) => !held.has(id));
  return free.length > 0 ? free : temps;
}

/** Groups the entities of one type that one field holds. */
function siblings(returned: Returned[]): Returned[][] {
  const indexes = new Map<unknown, number>(returned.map((entity, index) => [entity, index]));
  const groups = new Map<string, Returned[]>();
  for (const entity of returned) {
    const place = `${indexes.get(entity.parent)} ${entity.field} ${entity.type}`;
    if (!groups.get(place)?.push(entity)) groups.set(place, [entity]);
  }
  return [...groups.values()];
}
