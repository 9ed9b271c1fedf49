import { kindOf } from '../../common/json';

const isBytes = (value: unknown) =>
  ArrayBuffer.isView(value) || value instanceof ArrayBuffer || value instanceof Blob;

/** JSON would make `{}` of these. A stream cannot be sent twice, either. */
function refuseLoss(_: string, value: unknown): unknown {
  const kind = kindOf(value);
  const isStream = kind === 'ReadableStream' || Symbol.asyncIterator in Object(value);
  if (isStream) throw new Error('a stream cannot be a body: read it into a Blob first');
  if (isBytes(value)) throw new Error(`JSON cannot hold a ${kind}: send it alone or in a FormData`);
  if (/^(Map|Set|FormData)$/.test(kind)) throw new Error(`JSON cannot hold a ${kind}`);
  return value;
}

/** Also sets the content type, where that is not left to fetch. */
export function encodeBody(body: unknown, headers: Headers): BodyInit | undefined {
  if (body == null) return undefined;
  // Only fetch knows the multipart boundary that belongs in this header.
  if (body instanceof FormData) headers.delete('content-type');
  const isForm = body instanceof FormData || body instanceof URLSearchParams;
  if (typeof body === 'string' || isForm || isBytes(body)) return body as BodyInit;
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
  const text = await new Response(blob).text();
  return text.includes('\uFFFD') ? blob : text;
}
