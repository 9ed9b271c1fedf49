import { StrataError } from '../../common/errors';

/** The SHA-256 of a text, in hexadecimal. */
export async function sha256(text: string): Promise<string> {
  if (!globalThis.crypto?.subtle) {
    throw new StrataError(
      'bad-request',
      'there is no crypto.subtle to hash documents with. Serve the page over HTTPS, or pass persistedTransport(url, { hash }).',
    );
  }
  const digest = await crypto.subtle.digest('SHA-256', new TextEncoder().encode(text));
  return Array.from(new Uint8Array(digest), (byte) => byte.toString(16).padStart(2, '0')).join('');
}
