import type { Candidate } from './candidates';
import { groupBy } from './places';
import { isVague, nounOf } from './words';

type Group = { name: string; members: Candidate[] };

/** The best claim to a name gets it, and the others take their next best. */
export function nameGroups(groups: Group[]): void {
  const claims = groups.flatMap((group) => {
    const offers = group.members.flatMap(
      ({ place, tag, owner }): [string | undefined, number][] => [
        [place.typename?.replace(/\W/g, ''), 1000],
        [tag, place.isMutation ? 5 : tag === place.noun ? 200 : 100],
        [isVague(place.noun) ? '' : place.noun, place.isMutation ? 1 : owner ? 2 : 20],
        [isVague(place.noun) ? place.looseTag : '', 10],
      ],
    );
    const { place, owner } = group.members[0]!;
    // What `likePost` answers with is a `LikePost` if it is no `Post`, but `save` gives no `Save`.
    const isAction = place.isMutation && !owner && !isVague(place.noun);
    const spares = [place.noun, isAction ? nounOf(place.endpoint) : ''];
    const scored = [...groupBy(offers, ([name]) => name)].map(([name, same]) => {
      // A query's own name counts for more than that of a field, however often that is seen.
      const score = Math.max(...same.map(([, it]) => it)) + same.length / (same.length + 1);
      return { group, name, score };
    });
    return [...scored, ...spares.map((name) => ({ group, name, score: 0 }))].filter(
      ({ name }) => name,
    );
  });
  claims.sort((a, b) => b.score - a.score);

  const taken = new Set<string>();
  const give = (group: Group, name: string) => taken.add((group.name = name));
  for (const { group, name } of claims) if (!group.name && !taken.has(name!)) give(group, name!);
  for (const group of groups.filter(({ name }) => !name)) {
    const base = claims.find((it) => it.group === group)?.name ?? 'Item';
    let number = 1;
    while (taken.has(number > 1 ? base + number : base)) number++;
    give(group, number > 1 ? base + number : base);
  }
}
