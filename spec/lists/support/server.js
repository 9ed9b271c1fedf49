// A tracker's server. A request is served and answered in two steps, so a test can put anything between.

export const PAGE = 3;

export const byVotes = (a, b) => b.votes - a.votes || a.title.localeCompare(b.title);

export const isIn = (issue, { state, owner }) =>
  (!state || issue.state === state) && (!owner || issue.owner === owner);

export const issueOf = (id, fields) => ({
  ...{ id, title: `#${String(id).padStart(2, '0')}`, state: 'open', votes: 0, owner: 1 },
  ...fields,
});

/** `rows` are the issues that it starts with. */
export function createServer(rows, lastId = Math.max(0, ...rows.map(({ id }) => id))) {
  const issues = new Map(rows.map((row) => [row.id, { ...row }]));
  const withOwner = (issue) => ({ ...issue, owner: { id: issue.owner } });

  const select = (filter) =>
    [...issues.values()].filter((issue) => isIn(issue, filter)).sort(byVotes);

  function list({ offset, after, ...filter }) {
    const all = select(filter);
    if (offset === undefined && after === undefined)
      return { count: all.length, results: all.map(withOwner) };
    const start = offset ?? (after ? all.filter((it) => byVotes(it, after) <= 0).length : 0);
    const results = all.slice(start, start + PAGE).map(withOwner);
    return { count: all.length, results, hasMore: start + PAGE < all.length };
  }

  function serve({ method = 'GET', id, params, body }) {
    if (method === 'GET' && id === undefined) return list(params);
    if (method === 'POST' && id === undefined) {
      issues.set(++lastId, issueOf(lastId, body));
      return withOwner(issues.get(lastId));
    }
    const issue = issues.get(id);
    if (!issue) throw { status: 404, message: 'Gone' };
    if (method === 'DELETE') return (issues.delete(id), null);
    if (method === 'POST') issue.votes += body.by;
    if (method === 'PATCH') Object.assign(issue, body);
    return withOwner(issue);
  }

  return { issues, select, serve, copy: () => createServer([...issues.values()], lastId) };
}
