import type { Cache } from '../plugin';
import { operationOf } from './document/compileOperation';
import { parseDocument, textOf, type Document } from './document/parseDocument';
import { printOperation } from './document/printOperation';
import { modelOf } from './model';
import { textsOfQuery } from './queries/textsOfQuery';
import { sha256 } from './transports/sha256';

/**
 * Each text that a client with `prune: false` can send for the documents, by its SHA-256. This is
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
      if (operation.kind === 'query') return textsOfQuery(model, operation);
      return printOperation({ ...operation, values: {} }).query;
    }),
  );
  return Object.fromEntries(
    await Promise.all(texts.map(async (text) => [await sha256(text), text])),
  );
}
