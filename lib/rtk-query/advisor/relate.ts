import type { Candidate } from './candidates';
import { NATURAL_IDS } from './ids';
import { pairKey, type Notes, type Pair } from './notes';
import { cutsOf, steadyFields } from './trends';
import { areKin, isVague } from './words';

export interface Relation {
  /** Above 0 if the two seem to hold one type. Stronger evidence gives more. */
  strength: number;
  /** Whether they must stay apart, even if a third resembles both. */
  isBarred: boolean;
  /** What to tell the user if they end up apart. */
  doubt?: string;
}

/** Weighs the evidence that two places hold the same type. */
export function relate({ pairs }: Notes, a: Candidate, b: Candidate): Relation {
  const idField = a.ids.find((field) => b.ids.includes(field));
  const [x, y] = [a.place, b.place];
  if (!idField || (x.typename && y.typename && x.typename !== y.typename)) {
    return { strength: 0, isBarred: true };
  }
  const pair = pairs.get(pairKey(x, y, idField));
  const { agreeing, differing } = textsOf(pair);
  const shared = a.fields.filter((field) => y.children.has(field)).length;
  const isAlike = shared >= Math.min(a.fields.length, b.fields.length) / 2;
  const isKin = areKin(x.noun, y.noun);

  const hasSameName = x.typename
    ? x.typename === y.typename
    : isAlike && isKin && x.noun === y.noun && a.subject === b.subject && !a.owner && !b.owner;
  // Numbers are shared by chance, and usernames seldom are.
  const hasSameKey = isKin && !!pair && NATURAL_IDS.includes(idField);
  const isHinted = isAlike && ((!!a.tag && a.tag === b.tag) || hasSameKey || nests(a, b));
  // Tag 1 and category 1 may both be called "News".
  const isUnrelated = !isKin && ![x, y].some((it) => it.isMutation || isVague(it.noun));
  const mayBeChance =
    isUnrelated && shared <= 1 && agreeing.every(({ same, unlike }) => same < 2 + 3 * unlike);

  const balance = agreeing.length - differing.length;
  const isRefuted = balance < 0 && differing.some(({ unlike }) => unlike > (hasSameName ? 2 : 1));
  let strength = 0;
  if (balance > 0 && !mayBeChance) strength = 2;
  else if (
    hasSameName ? !isRefuted : balance >= 0 && (isHinted || (isKin && agreeing.length > 0))
  ) {
    strength = 1;
  }

  const steady = steadyFields(pair).join(', ');
  if (steady && (strength > 0 || hasSameName || agreeing.length > 0)) {
    const doubt = `they steadily give different values for ${steady}, so one would overwrite the other`;
    return { strength: 0, isBarred: true, doubt };
  }
  if (steady || isRefuted) return { strength: 0, isBarred: true };
  const isTwin = shared > Math.max(a.fields.length, b.fields.length) / 2;
  const mayBeOne =
    agreeing.length > 0 ||
    (isAlike && shared > 0 && (isKin || isHinted || (isTwin && balance === 0)));
  const doubt = mayBeOne ? 'they may hold one type, but too little shows it' : undefined;
  return { strength, isBarred: false, doubt };
}

/** The texts that speak for one type, and those that speak against. */
function textsOf(pair: Pair | undefined) {
  if (!pair) return { agreeing: [], differing: [] };
  const cuts = cutsOf(pair).map(({ field }) => field);
  const texts = [...pair.fields]
    .filter(([, { isText }]) => isText)
    .map(([field, { same, unlike, trends }]) => ({
      // The start of a text agrees with it, unless it is too short to tell.
      same: same + Number(cuts.includes(field) && (trends.shorter ?? trends.longer)!.length >= 10),
      unlike,
      repeats: pair.places.some((place) => place.children.get(field)?.repeats),
    }));
  return {
    agreeing: texts.filter(({ same, unlike, repeats }) => same > unlike && !repeats),
    differing: texts.filter(({ same, unlike }) => unlike > same),
  };
}

/** Whether one lies in the other as replies lie in a comment: it has that field too. */
const nests = (a: Candidate, b: Candidate) =>
  [a, b].some(
    ({ owner, path, place }) => (owner === a || owner === b) && place.children.has(path[0]!),
  );
