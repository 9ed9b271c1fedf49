import type { Cache } from '../plugin';
import { operationOf } from './document/compileOperation';
import { parseDocument, textOf, type Document } from './document/parseDocument';
import { printOperation } from './document/printOperation';
import { modelOf } from './model';
import { sha256 } from './transports/sha256';

/**
 * Each operation of the documents as a client with `prune: false` sends it, by its SHA-256. This is
 * the list for a server that runs only documents that it knows.
 */
export async function trustedDocuments(
  cache: Cache<never> | Cache,
  documents: readonly Document<unknown, never>[],
): Promise<Record<string, string>> {
  const model = modelOf(cache);
  const texts = documents.map(textOf).flatMap((query) =>
    parseDocument(query).definitions.flatMap((node) => {
      if (node.kind !== 'OperationDefinition') return [];
      const operation = operationOf(model, { query, operationName: node.name?.value });
      return printOperation({ ...operation, values: {} }).query;
    }),
  );
  return Object.fromEntries(
    await Promise.all(texts.map(async (text) => [await sha256(text), text])),
  );
}
