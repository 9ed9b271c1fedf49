import { StrataError, toPlainError } from '../../common/errors';
import type { GraphQLRequest } from './transport';

/** A request as it goes out. A hash in `extensions` can stand in for the text. */
export type Params = Partial<GraphQLRequest> & { extensions?: object };

/** React Native's forms take `{ uri, name, type }`. With a web address, that is ordinary data. */
function isFile(value: object): value is Blob {
  if (value instanceof Blob) return true;
  const { uri, name, type } = value as Record<string, unknown>;
  const isNative = globalThis.navigator?.product === 'ReactNative';
  return (
    isNative && !!name && !!type && /^(\/|(file|content|ph|assets-library|data):)/.test(`${uri}`)
  );
}

/** JSON text, or a form as the GraphQL multipart request spec lays out when variables hold files. */
export function encodeRequest(request: Params): string | FormData {
  const { query, variables, operationName, extensions } = request;
  const files = new Map<Blob, string[]>();
  const prefixes = new Map<unknown, string>();

  function takeFiles(this: unknown, name: string, value: unknown): unknown {
    if (typeof value !== 'object' || !value) return value;
    const path = (prefixes.get(this) ?? '') + name;
    if (isFile(value)) {
      files.set(value, [...(files.get(value) ?? []), path]);
      return null;
    }
    const parent = globalThis.FileList && value instanceof FileList ? [...value] : value;
    prefixes.set(parent, path && `${path}.`);
    return parent;
  }

  let operations: string;
  try {
    operations = JSON.stringify({ query, variables, operationName, extensions }, takeFiles);
  } catch (cause) {
    const detail = toPlainError(cause).message;
    throw new StrataError('bad-request', `variables must be JSON values or files (${detail}).`);
  }
  if (files.size === 0) return operations;

  // Servers stream the parts, so the order matters.
  const form = new FormData();
  form.append('operations', operations);
  form.append('map', JSON.stringify({ ...[...files.values()] }));
  [...files.keys()].forEach((file, index) => form.append(`${index}`, file));
  return form;
}
