import { StrataError, toPlainError } from '../../common/errors';
import { loadGraphQL, parseGraphQL } from '../graphqlPeer';
import { LOCAL_OPTIONS } from './introspectionQuery';

// Servers supply directives that their files never declare, and a client has no use for those.
const HARMLESS = /^Unknown directive/;

export async function introspectDefinitions(text: string, path: string): Promise<unknown> {
  const graphql = await loadGraphQL();
  const { buildASTSchema, getIntrospectionQuery, parse } = graphql;
  const definitions = await parseGraphQL(text, path);
  const fail = (reason: string) => new StrataError('bad-source', `${path}: ${reason}`);

  try {
    buildASTSchema(definitions);
  } catch (cause) {
    const faults = toPlainError(cause).message.split('\n\n');
    const fault = faults.find((message) => !HARMLESS.test(message));
    if (fault) throw fail(fault);
  }

  const schema = buildASTSchema(definitions, { assumeValid: true });
  if (!schema.getQueryType()) {
    throw fail('a schema needs a query root. Define "type Query" or "schema { query: ... }".');
  }
  // In graphql 17, `execute` refuses a schema that declares `@defer` or `@stream`.
  const execute = Reflect.get(graphql, 'experimentalExecuteIncrementally') ?? graphql.execute;
  return execute({ schema, document: parse(getIntrospectionQuery(LOCAL_OPTIONS)) });
}
