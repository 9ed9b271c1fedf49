import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { listen } from './app';

const slugOf = (title) => title.toLowerCase().replaceAll(' ', '-');

/** Articles in envelopes, two to a page. Slugs follow titles, and only the newest token is good. */
export async function startMagazine() {
  const author = { name: 'ann' };
  const toArticle = (title) => ({ slug: slugOf(title), title, author, likes: 0 });
  const magazine = {
    articles: ['E', 'D', 'C', 'B', 'A'].map(toArticle),
    publish: (title) => magazine.articles.unshift(toArticle(title)),
    token: 0,
    log: [],
  };

  function route(method, { pathname, searchParams }, body) {
    const { articles } = magazine;
    const [, , slug, part] = pathname.split('/').map(decodeURIComponent);
    const article = articles.find((it) => it.slug === slug);
    if (!slug && method === 'GET') {
      const start = articles.findIndex((it) => it.slug === searchParams.get('after')) + 1;
      const page = articles.slice(start, start + 2);
      return [200, { articles: page, next: start + 2 < articles.length ? page[1].slug : null }];
    }
    if (!slug) {
      magazine.publish(body.title);
      return [201, undefined, { location: `/articles/${slugOf(body.title)}` }];
    }
    if (!article) return [404, { errors: ['No such article.'] }];
    if (part === 'likes') article.likes++;
    else if (!body.title) return [200, { errors: ['A title is needed.'] }];
    else Object.assign(article, { title: body.title, slug: slugOf(body.title) });
    return [200, { article }];
  }

  const server = createServer(async (request, response) => {
    const { method, url, headers } = request;
    const body = await json(request).catch(() => undefined);
    let reply = [401, { errors: ['The token has expired.'] }];
    if (url === '/token') reply = [200, { token: ++magazine.token }];
    else if (headers.authorization === `Bearer ${magazine.token}`) {
      reply = route(method, new URL(url, 'http://localhost'), body);
    }
    const [status, answer, extra] = reply;
    magazine.log.push(`${method} ${url} ${status}`);
    response.writeHead(status, { 'content-type': 'application/json', ...extra });
    response.end(JSON.stringify(answer));
  });
  return Object.assign(magazine, { url: await listen(server) });
}
