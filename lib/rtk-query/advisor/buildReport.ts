import { endpointOf, type Api } from '../api/definitions';
import { toTags } from './api';
import { findCandidates, type Say } from './candidates';
import {
  addOtherEndpoints,
  listDisagreements,
  listRefetches,
  showField,
  unique,
  type ShowId,
} from './findings';
import { findGroups } from './groups';
import { isOpaque, NATURAL_IDS } from './ids';
import { LIMITS } from './limits';
import type { Notes, Pair } from './notes';
import { labelOf, type Place } from './places';
import type { AdvisorReport } from './report';
import { writeShapes } from './shapes';
import { kindsOf } from './tags';
import { cutsOf, type Cut } from './trends';

export function buildReport(notes: Notes, api: Api, hasValues: boolean): AdvisorReport {
  const endpoints = Object.keys(api.endpoints);
  const unsure = new Map<string, AdvisorReport['unsure'][number]>();
  const say: Say = (places, message) =>
    void unsure.set(message, { endpoints: unique(places.map((it) => it.endpoint)), message });

  const groups = findGroups(notes, findCandidates(notes, say), say);
  const pairs = [...notes.pairs.values()].filter(({ places: [a, b], idField }) => {
    return groups.get(a) === groups.get(b) && groups.get(a)?.ids[0] === idField;
  });
  const cuts = findCuts(pairs, say);
  const partial = new Set(cuts.map(({ place }) => place));
  const { roots } = notes.places;
  const { types, shapes } = writeShapes([...roots.values()], groups, partial, say);

  const hidden: string[] = [];
  const showId: ShowId = (type, idField, id) => {
    if (hasValues || (isOpaque(id) && !NATURAL_IDS.includes(idField))) return id as string | number;
    const key = `${type}:${id}`;
    return `#${hidden.indexOf(key) + 1 || hidden.push(key)}`;
  };
  const disagreements = listDisagreements(pairs, groups, cuts, showId, hasValues);
  const isUsable = (place: Place) => !partial.has(place) && Object.hasOwn(shapes, place.endpoint);
  const provided = new Map(
    endpoints
      .filter((name) => !roots.get(name)?.isMutation)
      .map((name) => {
        const declared = kindsOf(toTags(endpointOf(api, name).providesTags), false);
        return [name, [...(notes.tagKinds.get(name) ?? declared)]];
      }),
  );
  const refetches = listRefetches(notes, groups, isUsable, showId, say);
  const needlessRefetches = addOtherEndpoints(refetches, notes, provided);

  const shortened = cuts.map(({ place, field }) => {
    return { endpoint: place.endpoint, type: groups.get(place)!.name, field: showField(field) };
  });
  const hits = new Set(notes.hits);
  if (pairs.some(({ hasMore }) => hasMore)) hits.add('disagreements');
  const limits = [...hits].map((limit) => `At most ${LIMITS[limit].join(' ')}.`);
  if (notes.failures > 0) limits.push('Some data threw an error when read, and was passed over.');

  return {
    ...{ types, shapes, disagreements, needlessRefetches },
    shortened: [...new Map(shortened.map((it) => [JSON.stringify(it), it])).values()],
    unsure: [...unsure.values()],
    unseen: endpoints.filter((name) => !roots.has(name)),
    limits,
  };
}

/** Gives the fields that are surely shortened, and mentions those that one look cannot settle. */
function findCuts(pairs: Pair[], say: Say): Cut[] {
  const cuts = pairs.flatMap(cutsOf);
  const sure = cuts.filter(({ isSure }) => isSure);
  for (const { place, field } of cuts) {
    if (sure.some((it) => it.place === place && it.field === field)) continue;
    say(
      [place],
      `${labelOf(place)} once gave only the start of ${showField(field)}, which is taken for an edit. ` +
        'If it is an excerpt, open another one.',
    );
  }
  for (const { places, fields } of pairs) {
    for (const [field, { same, trends }] of fields) {
      if (same > 0 || !trends.differs) continue;
      say(
        places,
        `${unique(places.map(labelOf)).join(' and ')} have not yet agreed on ${showField(field)}, which is ` +
          'taken for an edit. If one of them transforms it, give that one a type of its own.',
      );
    }
  }
  return sure;
}
