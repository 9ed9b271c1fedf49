import type { ValueNode } from '@0no-co/graphql.web';
import { StrataError } from '../../common/errors';
import type { SchemaField } from '../schema/readSchema';
import type { TypeRef } from '../schema/typeRef';

export type Arguments = Readonly<Record<string, ValueNode>>;

export interface Directive {
  name: string;
  args: Arguments;
}

/** A field as the document has it. */
export interface FieldNode {
  alias: string;
  definition: SchemaField;
  args: Arguments;
  directives: readonly Directive[];
  /** The variables without which it cannot be asked for. */
  variables: readonly string[];
  /** Undefined for a scalar or an enum. */
  children?: Node[];
  /** The client added it. It is sent whenever its parent is, and stays out of results. */
  added?: boolean;
  /** More that helps to join pages. A document that must stay the same text goes without it. */
  helpers?: Node[];
  /** Its value does not come from the query's own answer. */
  local?: 'cached' | 'live';
}

/** An inline fragment, or a named one put in the place of its spread. */
export interface FragmentNode {
  on: string;
  directives: readonly Directive[];
  children: Node[];
}

export type Node = FieldNode | FragmentNode;

export interface Variable {
  type: TypeRef;
  defaultValue?: ValueNode;
  /** The default holds a number that is read as text, so only the document says it exactly. */
  hasDigits?: boolean;
  /** How many arguments mention it. */
  uses: number;
}

/** One operation of a document, checked against the schema. It holds no values of variables. */
export interface Operation {
  kind: 'query' | 'mutation' | 'subscription' | 'fragment';
  name: string | undefined;
  /** The text of the document. */
  query: string;
  /** Short, and the same in every process. */
  id: string;
  rootType: string;
  variables: ReadonlyMap<string, Variable>;
  directives: readonly Directive[];
  children: Node[];
}

/** A field with no arguments, for a selection that the client writes. */
export function fieldNode(definition: SchemaField, alias: string, children?: Node[]): FieldNode {
  return { alias, definition, args: {}, directives: [], variables: [], children };
}

/** A fragment, unless it would be empty. */
export const fragmentOn = (on: string, children: Node[], directives: Directive[] = []): Node[] =>
  children.length > 0 ? [{ on, directives, children }] : [];

export const variableNode = (value: string) =>
  ({ kind: 'Variable', name: { kind: 'Name', value } }) as ValueNode;

export const isFragment = (node: Node): node is FragmentNode => 'on' in node;

export const isCondition = ({ name }: { name: string }): boolean =>
  name === 'skip' || name === 'include';

export const labelOf = ({ kind, name }: { kind: string; name?: string }): string =>
  name ? `${kind} ${name}` : `an unnamed ${kind}`;

/** An error that names the operation and the place in it. */
export function documentError(
  operation: { kind: string; name?: string },
  place: string,
  problem: string,
  code = 'bad-document',
): StrataError {
  return new StrataError(code, `in ${labelOf(operation)}${place && `, at ${place}`}: ${problem}`);
}
