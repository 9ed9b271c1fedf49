import { isPlainObject, kindOf, MAX_DEPTH, setOwn, type Fields } from './json';

/** Copies what its caller could change while a request waits. An instance of the app's own class stays. */
export function copyRequest<T>(request: T): T {
  const copies = new Map<unknown, unknown>();

  function visit(value: unknown, depth: number): unknown {
    if (typeof value !== 'object' || !value || depth > MAX_DEPTH) return value;
    if (copies.has(value)) return copies.get(value);
    if (!Array.isArray(value) && !isPlainObject(value)) return copyBuiltIn(value);
    // The spread keeps symbols, and the loop then replaces what can change.
    const copy = (Array.isArray(value) ? [...value] : { ...value }) as Fields;
    copies.set(value, copy);
    for (const [name, inner] of Object.entries(copy)) setOwn(copy, name, visit(inner, depth + 1));
    return copy;
  }

  return visit(request, 0) as T;
}

function copyBuiltIn(value: object): unknown {
  const kind = kindOf(value);
  const Kind = value.constructor as new (from?: unknown) => FormData;
  if (/^(Date|URL|URLSearchParams|Headers|Map|Set)$/.test(kind)) return new Kind(value);
  if (kind === 'ArrayBuffer') return (value as ArrayBuffer).slice(0);
  if (value instanceof DataView) {
    const { buffer, byteOffset, byteLength } = value;
    return new DataView(buffer.slice(byteOffset, byteOffset + byteLength));
  }
  // The `slice` of a Node buffer shares its bytes.
  if (kind.endsWith('Array')) return Uint8Array.prototype.slice.call(value);
  if (kind !== 'FormData') return value;
  const form = new Kind();
  (value as FormData).forEach((part, name) => form.append(name, part));
  return form;
}
