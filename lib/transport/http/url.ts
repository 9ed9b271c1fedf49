/** A base such as `/?rest_route=/wp/v2`, or that of a proxy, has its path in its query. */
const ENDS_IN_PATH = /\?(.*=)?(\/|https?:)[^&]*$|\?$|[?&][^=&]+=$/;

const split = (url: string) => /^([^?#]*)\??([^#]*)/.exec(url)!.slice(1) as [string, string];

const nameOf = (pair: string) => [...new URLSearchParams(pair).keys()][0];

/** Joins a request's URL and query to the base. Where both have a name, the request's wins. */
export function toUrl(base: string | undefined, url: string, query: string): string {
  if (!base || /^https?:\/\//i.test(url)) return withQuery(url, query);
  const [root, shared] = ENDS_IN_PATH.test(base) ? [base, ''] : split(base);
  // A proxied URL has a query of its own, but a route shares the one that it stands in.
  const path = /\?[^?]*=\/[^&]*$/.test(root) ? url.replace('?', '&') : url;
  const joined = /^[?#]|^$/.test(url)
    ? root + path
    : `${root.replace(/\/+$/, '')}/${path.replace(/^\/+/, '')}`;
  const own = withQuery(joined, query);
  const names = new URLSearchParams(split(own)[1]);
  const rest = shared.split('&').filter((pair) => pair && !names.has(nameOf(pair)!));
  return withQuery(own, rest.join('&'));
}

function withQuery(url: string, query: string): string {
  if (!query) return url;
  return url.replace(/^[^#]*/, (start) => {
    const separator = /[?&]$/.test(start) ? '' : start.includes('?') ? '&' : '?';
    return start + separator + query;
  });
}
