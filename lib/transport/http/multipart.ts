import { isBlob } from '../../common/json';

const withCrlf = (text: string) => text.replace(/\r\n?|\n/g, '\r\n');
const quote = (text: string) => `"${text.replace(/["\r\n]/g, encodeURIComponent)}"`;

/**
 * Encodes a form as fetch would, but with a given boundary where fetch picks a new one each time.
 * Gives undefined for React Native's forms, whose files only its fetch can read.
 */
export function toMultipart(form: FormData, boundary: string): Blob | undefined {
  if (!form.entries) return undefined;
  const parts: BlobPart[] = [];
  for (const [name, value] of form.entries()) {
    parts.push(`--${boundary}\r\nContent-Disposition: form-data; name=${quote(withCrlf(name))}`);
    if (typeof value === 'string') parts.push(`\r\n\r\n${withCrlf(value)}\r\n`);
    else if (isBlob(value)) {
      const type = value.type || 'application/octet-stream';
      const head = `; filename=${quote(value.name ?? 'blob')}\r\nContent-Type: ${type}\r\n\r\n`;
      parts.push(head, value, '\r\n');
    } else return undefined;
  }
  return new Blob([...parts, `--${boundary}--\r\n`]);
}
