import { tempIdsIn } from '../../features/transactions/tempId';
import type { Definition } from '../../kernel/definition/definition';
import { idOfKey, type Id } from '../../kernel/records/keys';
import type { Claims } from './lanes';
import { createdBy, type Replaced, type StoredWrite } from './write';

// A lane is named by an entity's key, by a temporary id, or by one of these.
const queueLane = (name: string) => `@${name}`;
export const supersedesLane = (key: string): string => `~${key}`;
export const replacesLane = (id: Id): string => `=${id}`;

/** The temporary ids that a write needs from others. */
export function mentionsOf(write: StoredWrite): string[] {
  const own = new Set(createdBy(write));
  return [...tempIdsIn([write.request, write.action, write.invalidates])].filter(
    (id) => !own.has(id),
  );
}

/** A cache's port, by which queued writes follow an entity that an earlier one gives a new id. */
export interface Renaming {
  /** Visits whatever in a request may be an id. */
  mapIds(request: unknown, visit: (id: Id) => undefined): unknown;
  followId(
    definition: Definition,
    rename: StoredWrite,
    replaced: Replaced,
  ): (write: StoredWrite, resultKeys: string[]) => StoredWrite;
}

export function claimsOf(write: StoredWrite, renaming: Renaming | undefined): Claims {
  const { request, queue, touches, supersedes, replaces } = write;
  const holds = new Set([
    ...(queue === undefined ? touches : [queueLane(queue)]),
    ...createdBy(write),
  ]);
  if (supersedes !== undefined) holds.add(supersedesLane(supersedes));
  if (replaces !== undefined) holds.add(replacesLane(replaces));

  const shares = new Set(mentionsOf(write));
  // Whatever may be an id keeps its order with a write that replaces that id.
  renaming?.mapIds([request, touches.map(idOfKey)], (id) => void shares.add(replacesLane(id)));
  return { holds, shares };
}
