const MOST_REDIRECTS = 20;

/**
 * fetch turns a POST into a GET at a 301 or 302, whose answer says nothing about the POST. Outside
 * browsers a redirect can be seen, so there this gives those two back, and follows the others.
 * `onRedirect` hears of each that it follows, and may take headers out.
 */
export async function fetchOrStop(
  fetcher: typeof fetch,
  url: string,
  request: RequestInit,
  onRedirect: (to: string, headers: Headers) => void,
  redirects = 0,
): Promise<Response> {
  if (request.method !== 'POST' || 'location' in globalThis) return fetcher(url, request);
  const response = await fetcher(url, { ...request, redirect: 'manual' });
  const location = [303, 307, 308].includes(response.status) && response.headers.get('location');
  if (!location || redirects === MOST_REDIRECTS) return response;

  await response.text();
  const from = new URL(response.url || url);
  const to = new URL(location, from);
  const headers = new Headers(request.headers);
  if (to.origin !== from.origin) {
    for (const name of ['authorization', 'proxy-authorization', 'cookie']) headers.delete(name);
  }
  onRedirect(`${to}`, headers);
  if (response.status !== 303)
    return fetchOrStop(fetcher, `${to}`, { ...request, headers }, onRedirect, redirects + 1);
  for (const name of ['content-type', 'content-length']) headers.delete(name);
  return fetcher(`${to}`, { ...request, headers, method: 'GET', body: undefined });
}
