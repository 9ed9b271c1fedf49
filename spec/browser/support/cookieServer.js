import { randomBytes } from 'node:crypto';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';

const token = () => randomBytes(12).toString('hex');
const cookie = ({ headers }, name) => new RegExp(`${name}=(\\w+)`).exec(headers.cookie)?.[1];

/**
 * Serves `script`, and an API on loopback that signs in as Django REST framework does: a session
 * cookie, a CSRF token that changes with each sign-in, and a 403 for the lack of either. Each user
 * has issues of their own. It ignores idempotency keys, so that a repeat shows in `applied`.
 */
export async function startCookieServer(script) {
  const sessions = new Map();
  const issues = new Map();
  const [requests, applied] = [[], []];

  function issuesOf(user) {
    if (!issues.has(user))
      issues.set(
        user,
        [1, 2].map((id) => ({ id, title: `Issue ${id} of ${user}` })),
      );
    return issues.get(user);
  }

  function answer(request, body) {
    const { method, url, headers } = request;
    if (url === '/api/session' && method === 'POST') {
      const id = token();
      sessions.set(id, body.user);
      const cookies = [`sessionid=${id}; Path=/; HttpOnly`, `csrftoken=${token()}; Path=/`];
      return [200, { user: body.user }, { 'set-cookie': cookies }];
    }
    const user = sessions.get(cookie(request, 'sessionid'));
    if (!user) return [403, { code: 'not_authenticated' }];
    if (method === 'GET') return [200, issuesOf(user)];
    if (headers['x-csrftoken'] !== cookie(request, 'csrftoken'))
      return [403, { code: 'permission_denied', detail: 'CSRF Failed.' }];
    if (url === '/api/session') return [200, sessions.delete(cookie(request, 'sessionid'))];

    const own = issuesOf(user);
    if (method === 'POST') own.push({ id: own.length + 1 });
    const issue = method === 'POST' ? own.at(-1) : own[url.split('/').pop() - 1];
    if (!issue) return [404, { code: 'not_found' }];
    applied.push(`${user}: ${issue.id} = ${body.title}`);
    return [200, Object.assign(issue, body)];
  }

  const server = createServer(async (request, response) => {
    const { method, url } = request;
    const reply = (type, text, status = 200, headers) =>
      response
        .writeHead(status, { 'content-type': type, 'cache-control': 'no-store', ...headers })
        .end(text);
    if (url === '/app.js') return reply('text/javascript', script);
    if (!url.startsWith('/api/')) {
      const user = JSON.stringify(sessions.get(cookie(request, 'sessionid')) ?? null);
      return reply('text/html', `<script>user = ${user}</script><script src="/app.js"></script>`);
    }
    const body = ['POST', 'PATCH'].includes(method) ? await json(request) : undefined;
    const [status, data, headers] = answer(request, body);
    requests.push(`${method} ${url} ${status}`);
    reply('application/json', JSON.stringify(data), status, headers);
  });
  await new Promise((done) => server.listen(0, '127.0.0.1', done));

  return {
    url: `http://127.0.0.1:${server.address().port}/`,
    requests,
    applied,
    endSessions: () => sessions.clear(),
    close: () => (server.closeAllConnections(), server.close()),
  };
}
