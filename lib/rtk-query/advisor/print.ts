import type { AdvisorReport } from './report';

/** The report as text for a console. */
export function print(report: AdvisorReport): string {
  const { disagreements, needlessRefetches, shortened, unsure, unseen, limits } = report;
  const section = (title: string, lines: string[]) =>
    lines.length > 0 ? [`${title}\n${lines.map((line) => `  - ${line}`).join('\n')}`] : [];

  return [
    Object.keys(report.shapes).length > 0 ? setUp(report) : 'No entities have been seen yet.',
    ...section('Screens that disagreed', disagreements.map(disagreement)),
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
  return [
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

function disagreement(found: AdvisorReport['disagreements'][number]): string {
  const { type, id, fields, endpoints, values } = found;
  const [a, b] = endpoints;
  const shown = fields.map((field) =>
    values ? `${field} (${values[field]!.map((it) => JSON.stringify(it)).join(' and ')})` : field,
  );
  return `${type} ${id}: ${a === b ? `two entries of ${a}` : `${a} and ${b}`} differed in ${shown.join(', ')}.`;
}

function refetch(found: AdvisorReport['needlessRefetches'][number]): string {
  const { mutation, endpoint, count, broughtNews, newsIn, rows } = found;
  const start = `${endpoint} after ${mutation}, ${count} of ${count + broughtNews}.`;
  if (broughtNews > 0)
    return `${start} Keep the tag: the rest brought news in ${newsIn.join(', ')}.`;
  if (rows.length === 0) return `${start} The tag can go.`;
  const removal = rows.includes('left')
    ? ' A deletion also needs a guess that removes the row.'
    : '';
  return `${start} The tag can go once ${endpoint} is in \`lists\`, as a row ${rows.join(' or ')}.${removal}`;
}
