import { unique } from './findings';
import { groupBy } from './places';
import type { AdvisorReport } from './report';

type Disagreement = AdvisorReport['disagreements'][number];
type Refetch = AdvisorReport['needlessRefetches'][number];

/** The report as text for a console. */
export function print(report: AdvisorReport): string {
  const { disagreements, needlessRefetches, shortened, unsure, unseen, limits } = report;
  const section = (title: string, lines: string[]) =>
    lines.length > 0 ? [`${title}\n${lines.map((line) => `  - ${line}`).join('\n')}`] : [];
  const byEntity = groupBy(disagreements, ({ type, id }) => `${type} ${id}`);
  const hasFindings = disagreements.length + needlessRefetches.length + shortened.length > 0;

  return [
    Object.keys(report.shapes).length > 0 ? setUp(report) : 'No entities have been seen yet.',
    ...(hasFindings
      ? []
      : ['No findings: no screens disagreed, and no refetch was seen to be needless.']),
    ...section(
      'Screens that disagreed',
      Array.from(byEntity, ([entity, found]) => `${entity}: ${differences(found)}.`),
    ),
    ...section('Refetches that told nothing new', needlessRefetches.map(refetch)),
    ...section(
      'Shortened fields',
      shortened.map(
        (it) => `${it.endpoint} shortens ${it.type}.${it.field}, so it has '${it.type}?'.`,
      ),
    ),
    ...section(
      'Unsure',
      unsure.map(({ message }) => message),
    ),
    ...section('Not seen yet', unseen),
    ...section('Limits that were hit', limits),
  ].join('\n\n');
}

function setUp({ types, shapes }: AdvisorReport): string {
  const lines = (table: object) => fieldsOf(table).map((field) => `    ${field},`);
  const [name] = Object.keys(types);
  return [
    `// Guesses and lists want the entity types, as in defineCache<{ ${name}: ${name} }>.`,
    'const cache = defineCache({',
    '  types: {',
    ...lines(types),
    '  },',
    '});',
    'const enhancer = withRtkQuery(cache, api, {',
    "  edits: 'local',",
    '  shapes: {',
    ...lines(shapes),
    '  },',
    '});',
  ].join('\n');
}

const fieldsOf = (object: object): string[] =>
  Object.entries(object).map(
    ([key, value]) => `${/^[a-z_$][\w$]*$/i.test(key) ? key : toCode(key)}: ${toCode(value)}`,
  );

function toCode(value: string | object): string {
  if (typeof value === 'string') return `'${value.replace(/['\\]/g, '\\$&')}'`;
  if (Array.isArray(value)) return `[${toCode(value[0])}]`;
  return Object.keys(value).length > 0 ? `{ ${fieldsOf(value).join(', ')} }` : '{}';
}

const inWords = (names: string[]) => names.join(', ').replace(/, (?!.*, )/, ' and ');

/** One entity's disagreements, with a clause for all those that are in the same fields. */
function differences(found: Disagreement[]): string {
  const clauses = groupBy(found, (it) => `${it.fields} ${it.brief} ${it.values && it.endpoints}`);
  return Array.from(clauses.values(), (same) => {
    const { fields, values, brief } = same[0]!;
    const shown = fields.map((field) =>
      values ? `${field} (${values[field]!.map((it) => JSON.stringify(it)).join(' and ')})` : field,
    );
    const when = brief ? ', but only briefly, during a mutation' : '';
    return `${whoDiffered(same.map((it) => it.endpoints))} in ${shown.join(', ')}${when}`;
  }).join('; ');
}

function whoDiffered(pairs: string[][]): string {
  const all = unique(pairs.flat());
  if (all.length === 1) return `two entries of ${all[0]} differed`;
  const odd = all.length > 2 && all.find((name) => pairs.every((pair) => pair.includes(name)));
  return odd
    ? `${odd} differed from ${inWords(all.filter((name) => name !== odd))}`
    : `${inWords(all)} differed`;
}

function refetch(found: Refetch, _: number, all: Refetch[]): string {
  const { mutation, endpoint, count, broughtNews, newsIn, rows, neededBy, unchecked } = found;
  const said = [`${endpoint} after ${mutation}, ${count} of ${count + broughtNews}.`];
  if (broughtNews > 0) {
    said.push(`Keep the tag: the rest brought news in ${newsIn.join(', ')}.`);
    if (rows.length > 0) said.push(`\`lists\` could help, as a row ${rows.join(' or ')}.`);
  }
  if (neededBy.length > 0) {
    said.push(
      `${inWords(neededBy)} did need the refetch, so keep any tag that reaches ${neededBy.length > 1 ? 'them' : 'it'}.`,
    );
  }
  // The tag is the mutation's, so it must wait for every list that it refetches.
  const lists = all.filter((it) => it.mutation === mutation && it.needsLists && !it.broughtNews);
  const moves = unique(lists.flatMap((it) => it.rows));
  if (broughtNews === 0) {
    const names = `${inWords(lists.map((it) => it.endpoint))} ${lists.length > 1 ? 'are' : 'is'}`;
    const once =
      lists.length > 0 ? ` once ${names} in \`lists\`, as a row ${moves.join(' or ')}` : '';
    if (neededBy.length + unchecked.length === 0) said.push(`The tag can go${once}.`);
    else if (once) said.push(`It is needless only${once}.`);
    if (moves.includes('left')) said.push('A deletion also needs a guess that removes the row.');
    if (unchecked.length > 0) {
      said.push(
        `Before you drop the tag, run ${mutation} with ${inWords(unchecked)} open, which it also reaches.`,
      );
    }
  }
  return said.join(' ');
}
