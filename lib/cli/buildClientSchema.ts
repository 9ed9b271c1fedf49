import { describe, StrataError } from '../common/errors';
import { isObject, toList } from '../common/json';
import type { ClientSchema } from '../graphql/schema/clientSchema';
import { readSchema } from '../graphql/schema/readSchema';
import { transformSchema } from '../graphql/schema/transformSchema';
import { DEFAULT_TIMEOUT } from './limits';
import { loadSource } from './sources/loadSource';
import { readDocuments } from './trim/readDocuments';
import { trimSchema } from './trim/trimSchema';

export interface SchemaOptions {
  /** A URL, or the path of type definitions, an introspection result or a module. */
  source: string;
  /** Request headers, for a URL. */
  headers?: Record<string, string>;
  /** Files or folders. The schema keeps only what their documents need. */
  documents?: string | readonly string[];
  /** With `documents`: the mutations that are called by name. The default is all of them. */
  mutations?: readonly string[];
  /** How long a server or a module may take, in seconds. */
  timeout?: number;
}

/** The one path from a source to a client schema, for the command and both bundlers. */
export async function buildClientSchema(options: SchemaOptions): Promise<ClientSchema> {
  const { source, headers, documents, mutations, timeout = DEFAULT_TIMEOUT } = options;
  if (!(timeout > 0 && timeout <= 86_400)) {
    const message = `the timeout is above 0 and at most 86400 seconds, but got ${describe(timeout)}.`;
    throw new StrataError('usage', message);
  }
  if (mutations && !documents) {
    throw new StrataError('usage', '"mutations" applies to trimming only. Give "documents" too.');
  }

  const schema = toClientSchema(await loadSource(source, { headers, timeout }), source);
  if (!documents) return schema;
  return trimSchema(schema, await readDocuments(toList(documents)), mutations && toList(mutations));
}

function toClientSchema(json: unknown, source: string): ClientSchema {
  try {
    if (!isObject(json) || !('format' in json)) return transformSchema(json);
    const schema = json as unknown as ClientSchema;
    readSchema(schema);
    return schema;
  } catch (error) {
    if (error instanceof StrataError)
      error.message = error.message.replace(/(?<=\]: )/, () => `${source}: `);
    throw error;
  }
}
