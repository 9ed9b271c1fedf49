import { getOwn, type Fields } from '../../common/json';
import type { Model } from '../model';
import { coerceInput } from './inputs';
import { documentError, type Operation } from './operation';

/** Checks the variables that an operation declares, and leaves out the rest. Only a query can wait. */
export function checkVariables({ schema }: Model, operation: Operation, given: Fields): Fields {
  const fail = (place: string, problem: string): never => {
    throw documentError(operation, place, problem, 'bad-variables');
  };
  const variables: Fields = {};
  for (const [name, { type, defaultValue }] of operation.variables) {
    const value = getOwn(given, name);
    if (value === undefined && (defaultValue || operation.kind === 'query')) continue;
    coerceInput({ schema, fail }, type, value, `$${name}`);
    if (value !== undefined) variables[name] = value;
  }
  return variables;
}

export function requireKind(operation: Operation, kind: Operation['kind']): Operation {
  if (operation.kind === kind) return operation;
  const method = { query: 'query', mutation: 'mutate' }[operation.kind as string] ?? 'subscribe';
  throw documentError(operation, '', `expected a ${kind}. Pass it to client.${method}().`);
}
