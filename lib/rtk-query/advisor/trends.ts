import type { Pair } from './notes';
import type { Place } from './places';

/** The fields in which two places differ as a rule, and not because one was out of date. */
export function steadyFields(pair: Pair | undefined): string[] {
  return [...(pair?.fields ?? [])]
    .filter(([, { same, trends }]) => {
      const { isCertain, hasManyIds, count = 0 } = trends.differs ?? {};
      return isCertain || (hasManyIds && count > 2 * same);
    })
    .map(([field]) => field);
}

export interface Cut {
  place: Place;
  field: string;
  /** Otherwise it was seen once, and an edit would have looked the same. */
  isSure: boolean;
}

/** The fields of which one place of a pair gave only the start. */
export function cutsOf({ places, fields }: Pair): Cut[] {
  return [...fields].flatMap(([field, { trends, agreedLength }]) =>
    [trends.shorter, trends.longer].flatMap((trend, at) => {
      // A place that gives longer values whole does not cut this one. The slack is for whole words.
      if (!trend || (!trend.isCertain && trend.length < agreedLength * 0.8)) return [];
      const place = places[at]!;
      const isUsualLength = place.children.get(field)?.cutAt === trend.length;
      return { place, field, isSure: trend.isCertain || trend.hasManyIds || isUsualLength };
    }),
  );
}
