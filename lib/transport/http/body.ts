import { isA, isBlob, kindOf } from '../../common/json';
import { toMultipart } from './multipart';

const isBytes = (value: unknown) =>
  ArrayBuffer.isView(value) || kindOf(value) === 'ArrayBuffer' || isBlob(value);

/** JSON would make `{}` of these. A stream cannot be sent twice, either. */
function refuseLoss(_: string, value: unknown): unknown {
  const kind = kindOf(value);
  const isStream = kind === 'ReadableStream' || Symbol.asyncIterator in Object(value);
  if (isStream) throw new Error('a stream cannot be a body: read it into a Blob first');
  if (isBytes(value)) throw new Error(`JSON cannot hold a ${kind}: send it alone or in a FormData`);
  if (/^(Map|Set|FormData)$/.test(kind)) throw new Error(`JSON cannot hold a ${kind}`);
  return value;
}

/** Also sets the content type, where that is not left to fetch. `writeId` is random, and lasts. */
export function encodeBody(
  body: unknown,
  headers: Headers,
  writeId?: string,
): BodyInit | undefined {
  if (body == null) return undefined;
  if (isA(body, 'FormData')) {
    // A server may refuse a repeat whose key it knows and whose bytes differ.
    const isKeyed = writeId && headers.has('idempotency-key');
    const boundary = isKeyed && `strata-${writeId.replace(/\W/g, '').slice(0, 60)}`;
    const bytes = boundary && toMultipart(body as FormData, boundary);
    if (bytes) headers.set('content-type', `multipart/form-data; boundary=${boundary}`);
    // Only fetch knows the boundary that it will pick.
    else headers.delete('content-type');
    return bytes || (body as FormData);
  }
  if (typeof body === 'string' || isA(body, 'URLSearchParams') || isBytes(body))
    return body as BodyInit;
  if (!headers.has('content-type')) headers.set('content-type', 'application/json');
  return JSON.stringify(body, refuseLoss);
}

export const isJson = ({ headers }: Response): boolean =>
  /^[^;]*[/+]json\s*(;|$)/i.test(headers.get('content-type') ?? '');

const FILE = /^(image\/(?!svg)|audio|video|font|application\/(pdf|zip))/i;

/** Reads an answer as text, or as a Blob if it is a file or text would change its bytes. */
export async function readBody(response: Response, wantsBlob: boolean): Promise<string | Blob> {
  const type = response.headers.get('content-type') ?? '';
  const isText = isJson(response) || /^text\//i.test(type);
  if (!response.ok || (isText && !wantsBlob)) return response.text();
  const blob = await response.blob();
  if (wantsBlob || FILE.test(type)) return blob;
  // React Native's blobs have no `text`.
  const text = await (blob.text?.() ?? new Response(blob).text());
  return text.includes('\uFFFD') ? blob : text;
}
