import { print, type DocumentNode } from '@0no-co/graphql.web';
import { describe, StrataError } from '../../common/errors';
import { parseText } from '../syntax/parseText';
import { documentError } from './operation';

export type Variables = Record<string, unknown>;

/** Text, a `DocumentNode`, or a `TypedDocumentNode` or `TypedDocumentString`, whose types flow through. */
export type Document<Data = unknown, Vars = Variables> =
  | string
  // eslint-disable-next-line @typescript-eslint/no-wrapper-object-types -- Code Generator extends it.
  | (String & { __apiType?: (variables: Vars) => Data })
  | {
      readonly kind: string;
      readonly definitions: readonly unknown[];
      __apiType?: (variables: Vars) => Data;
    };

// eslint-disable-next-line no-restricted-syntax -- A document belongs to no cache.
const texts = new WeakMap<object, string>();

/** Documents travel as text, which actions and the outbox can hold. */
export function textOf(document: Document<unknown, never>): string {
  if (typeof document === 'string' || document instanceof String) return document.toString();
  if (document?.kind !== 'Document') {
    throw new StrataError(
      'bad-document',
      `a document is text or a DocumentNode, but got ${describe(document)}.`,
    );
  }
  let text = texts.get(document);
  if (text === undefined)
    texts.set(document, (text = print(JSON.parse(JSON.stringify(document, toPrintable)))));
  return text;
}

interface AnyNode {
  kind?: string;
  name?: { value: string };
  arguments?: unknown[];
  variableDefinitions?: { defaultValue?: unknown }[];
}

/** Looks at each part of a `DocumentNode` on its way to the printer, which drops what it does not know. */
function toPrintable(key: string, part: AnyNode | null) {
  // Printed as a block, a string would lose its indentation.
  if (key === 'block' || key === 'loc') return undefined;
  const { kind, name, arguments: args, variableDefinitions } = part ?? {};
  // Variables that a fragment only lists are the operation's, as graphql 16 has it.
  const hasArguments =
    kind === 'FragmentSpread'
      ? args?.length
      : kind === 'FragmentDefinition' && variableDefinitions?.some((it) => it.defaultValue);
  if (hasArguments) {
    const problem = "fragment arguments are not supported. Use the operation's variables.";
    throw documentError({ kind: 'fragment', name: name!.value }, '', problem);
  }
  if (/^(?!Operation|Fragment|Variable).*(Definition|Extension)$/.test(kind ?? ''))
    throw new StrataError(
      'bad-document',
      `a document holds operations and fragments, but got ${kind}. Take it out.`,
    );
  return part;
}

export function parseDocument(text: string): DocumentNode {
  const parsed = parseText(text);
  if (typeof parsed === 'number') throw syntaxError(text, parsed);
  return parsed;
}

function syntaxError(text: string, offset: number): StrataError {
  const before = text.slice(0, offset);
  const lines = before.split('\n');
  const heads = before.matchAll(/(?:^|\})\s*(query|mutation|subscription|fragment)\b\s*(\w*)/gm);
  const [, kind = 'query', name] = [...heads].at(-1) ?? [];
  const near = offset < text.length ? text.slice(Math.max(0, offset - 12), offset + 12) : '';
  return documentError(
    { kind, name },
    `line ${lines.length}, column ${lines.at(-1)!.length + 1}`,
    `syntax error ${near ? `near ${JSON.stringify(near)}` : 'at the end of the document'}.`,
  );
}
