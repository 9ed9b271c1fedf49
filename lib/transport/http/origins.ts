import { describe, StrataError } from '../../common/errors';

/**
 * Gives `scheme://host:port`, or empty text for a relative URL with no `page`. React Native's `URL`
 * cannot tell. What parsers disagree on, such as a backslash in the host, equals no real origin.
 */
export function originOf(url: string, page = ''): string {
  const text = url.replace(/^[^!-\uffff]+|[\t\n\r]/g, '').toLowerCase();
  const [, own, host] = /^([a-z][a-z\d+.-]*:)?(?:[/\\]{2}([^/?#]*))?/.exec(text)!;
  if (!own && host === undefined) return page;
  const scheme = own ?? page.split('/')[0];
  const usualPort = scheme === 'https:' ? /:(443)?$/ : /:(80)?$/;
  return `${scheme}//${(host ?? '').replace(/^[^\\]*@/, '').replace(usualPort, '')}`;
}

/** What relative URLs lead to. Expo makes up a `location`, and a `file:` page has no server. */
export function pageOrigin(): string {
  const page = globalThis.document?.baseURI ?? globalThis.location?.href ?? '';
  const isWeb = /^(blob:)?http/.test(page) && globalThis.navigator?.product !== 'ReactNative';
  return isWeb ? originOf(page.replace(/^blob:/, '')) : '';
}

/** Tells which URLs may get the sender's headers, on the way of a request for `url`. */
export function trustFor(url: string, base = '', trusted?: readonly string[]) {
  const page = pageOrigin();
  // With no page and no absolute base, the request's own URL is all that says where the API is.
  const home = originOf(base, page) || (trusted ? '' : originOf(url));
  const origins = [home, ...(trusted ?? []).map((it) => originOf(it))];
  return (target: string): boolean => origins.includes(originOf(target, page));
}

export function checkOrigins(origins: unknown = []): void {
  const isOrigin = (it: unknown) => typeof it === 'string' && /^[\w+.-]+:\/\/[^/?#*]+\/?$/.test(it);
  if (Array.isArray(origins) && origins.every(isOrigin)) return;
  const got = Array.isArray(origins) ? origins.find((it) => !isOrigin(it)) : origins;
  throw new StrataError(
    'bad-option',
    `trustedOrigins must be a list of origins, such as "https://files.example.com", but got ${describe(got)}.`,
  );
}
