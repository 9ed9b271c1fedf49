import type { Fields } from '../../common/json';
import type { EntityType } from '../../plugin';
import type { Model } from '../model';
import type { Page } from '../paging/page';
import type { SchemaField } from '../schema/readSchema';
import type { TypeRef } from '../schema/typeRef';
import type { FieldNode, Operation } from './operation';

/** An operation with values for its variables. Reads and writes walk it. */
export interface Plan {
  model: Model;
  operation: Operation;
  /** As given, with the defaults filled in. */
  variables: Fields;
  /** The variables that have no value yet. The fields that use them wait. */
  waiting: readonly string[];
  /** Ends the key of each entity's fields. It stands for the operation's directives. */
  suffix: string;
  /** The selection at the root, which for a fragment depends on the entity's type. */
  select(typeName: string): Selection;
}

/** The fields that apply to objects of one type, at one place in the operation. */
export interface Selection {
  /** The same text for all that store and show the very same scalars, as one fragment does in many places. */
  signature: string | undefined;
  type: EntityType;
  parent: Field | undefined;
  /** With those that the client added. */
  fields: readonly Field[];
  /** Those that a result holds, in the document's order. */
  shown: readonly Field[];
  /** The fields that make the id. Undefined where objects stay embedded. */
  idFields: readonly Field[] | undefined;
  /** The field that is the id by itself, if one is. */
  id: Field | undefined;
  /** The id of an object of an answer, if it is an entity. */
  idOf(data: Fields): unknown;
  isConnection: boolean;
  /** Its objects have no id, and no pages either. So each is one value, and is fetched whole. */
  isValue: boolean;
  isRoot: boolean;
  /** Every stored key that a read may look at. */
  keys: readonly string[];
  /** The shortest lifetime of a shown field, unless the server sets another. */
  ttl: number;
}

export const ancestorsOf = ({ parent }: Selection): Field[] =>
  parent ? [parent, ...ancestorsOf(parent.owner)] : [];

/** All the nodes that share one name in the answer. */
export interface Field {
  alias: string;
  name: string;
  /** The name under which it is stored. */
  key: string;
  definition: SchemaField;
  type: TypeRef;
  args: Fields;
  nodes: readonly FieldNode[];
  owner: Selection;
  page: Page | undefined;
  /** For a page under each item of a list: a root field that finds one such parent by its id. */
  lookup: { definition: SchemaField; argument: string } | undefined;
  local: FieldNode['local'];
  waits: boolean;
  isLeaf: boolean;
  /** The `nodes` of a connection, which are stored in its edges. */
  isNodes: boolean;
  /** What `typeof` gives for the value of a built-in scalar. */
  typeOf: string | undefined;
  coerce: ((value: never) => unknown) | undefined;
  /** True for a scalar whose stored value is its value in a result. */
  isPlain: boolean;
  /** True where the stored links, if there are any, are all that it takes to read it. */
  isLinks: boolean;
  isAbstract: boolean;
  /** Compiled when first needed, since an interface can have hundreds of members. */
  select(typeName?: string): Selection;
}
