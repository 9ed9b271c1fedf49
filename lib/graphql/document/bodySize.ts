import type { Source } from './compileOperation';

/** Express and others refuse a body of over 100 kB. This leaves room for what a transport adds. */
export const MAX_BODY = 99_000;

/** The bytes of a request as JSON in UTF-8. */
export const bodySize = (request: Source): number =>
  encodeURI(JSON.stringify(request)).replace(/%../g, '%').length;
