import { ID_FIELDS, PLAIN_IDS } from './ids';
import { ITEM, labelOf, type Place } from './places';
import { pairKey, type Notes } from './notes';
import { steadyFields } from './trends';

/** A place whose objects are entities. */
export interface Candidate {
  place: Place;
  /** The fields that could be its id, best first, and its other fields. */
  ids: string[];
  fields: string[];
  tag?: string;
  /** The entity that it lies in, and the steps from there. */
  owner?: Candidate;
  path: string[];
  /** What its endpoint is named for. */
  subject: string;
}

export type Say = (places: Place[], message: string) => void;

/** `postId` comes after `id` and before `slug`. */
const rank = (field: string) =>
  ID_FIELDS.includes(field) ? ID_FIELDS.indexOf(field) : PLAIN_IDS.length - 0.5;

export function findCandidates({ places, pairs }: Notes, say: Say): Candidate[] {
  const found: Candidate[] = [];

  function visit(place: Place, subject: string, owner: Candidate | undefined, path: string[]) {
    const leaveOut = (reason: string) => say([place], `${labelOf(place)} is left out: ${reason}.`);
    if (place.doubt) return leaveOut(place.doubt);

    const ids = [...place.ids].filter(([, count]) => count > place.objects / 2).map(([it]) => it);
    ids.sort((a, b) => rank(a) - rank(b));
    const varying = steadyFields(pairs.get(pairKey(place, place, ids[0] ?? '')));
    const ruledOut = [...place.ids].find(([, count]) => count < 0)?.[0];
    let own: Candidate | undefined;
    if (varying.length > 0) {
      leaveOut(`for one id, it gives another ${varying.join(', ')} with each argument`);
    } else if (ids.length > 0) {
      const fields = [...place.children.keys()].filter((field) => !ids.includes(field));
      const tag = [...place.tags].find(([, fits]) => fits)?.[0];
      found.push((own = { place, ids, fields, tag, owner, path, subject }));
    } else if (ruledOut) leaveOut(`its ${ruledOut} is not unique`);
    else if (place.step === ITEM && place.objects > 0 && !owner && !holdsIds(place)) {
      leaveOut('its objects have no id that the advisor knows');
    }
    for (const [step, child] of place.children) {
      visit(child, subject, own ?? owner, own ? [step] : [...path, step]);
    }
  }

  for (const root of places.roots.values()) visit(root, root.noun, undefined, []);
  return found;
}

const holdsIds = (place: Place): boolean =>
  place.ids.size > 0 || [...place.children.values()].some(holdsIds);
