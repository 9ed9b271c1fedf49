import type { DocumentNode, GraphQLError } from 'graphql';
import { StrataError, toPlainError } from '../common/errors';

/** Loads graphql-js on demand: it is an optional peer, and a URL or a JSON file can do without. */
export async function loadGraphQL() {
  try {
    return await import('graphql');
  } catch (cause) {
    if (!toPlainError(cause).code?.endsWith('MODULE_NOT_FOUND')) throw cause;
    throw new StrataError(
      'missing-peer',
      'reading type definitions or documents needs the "graphql" package. Run "npm install --save-dev graphql".',
    );
  }
}

/** Parses GraphQL text. Its nodes, and a syntax error, name the file and the place. */
export async function parseGraphQL(text: string, path: string): Promise<DocumentNode> {
  const { parse, Source } = await loadGraphQL();
  try {
    return parse(new Source(text, path));
  } catch (cause) {
    const { message, locations: [at] = [] } = cause as GraphQLError;
    const place = at ? `${path}:${at.line}:${at.column}` : path;
    throw new StrataError('syntax', `${place}: ${message}`);
  }
}
