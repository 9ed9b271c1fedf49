import { parse, print, type DocumentNode } from '@0no-co/graphql.web';
import { describe, StrataError } from '../../common/errors';
import { MAX_DEPTH } from '../../common/json';
import { blockStringValue } from './blockString';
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
  if (text === undefined) {
    // Printed as a block, a string would lose its indentation.
    const json = JSON.stringify(document, (key, it) =>
      ['block', 'loc'].includes(key) ? undefined : it,
    );
    texts.set(document, (text = print(JSON.parse(json))));
  }
  return text;
}

const MAX_LENGTH = 1_000_000;

// The parser takes `...online` for a type condition and `nullable` for null, so such names are
// masked while it runs. It also loses text from block strings, so it is given plain ones.
const MASK = '_0mask0_';
const TOKEN =
  /"""((?:\\"""|[^])*?)("""|$)|"(?:\\.|[^"\\\n])*"?|#.*|([{[])|([}\]])|\b(?=(?:on|null|true|false)\w)/g;

export function parseDocument(text: string): DocumentNode {
  if (text.length > MAX_LENGTH) throw tooLarge(`is longer than ${MAX_LENGTH} characters`);
  /** From each offset on, by how much what the parser reads is ahead of `text`. */
  const shifts = [{ from: 0, by: 0 }];
  let depth = 0;
  const mended = text.replace(TOKEN, (token: string, block, quotes, opens, closes, at: number) => {
    if (closes) depth--;
    if (opens && ++depth > MAX_DEPTH) throw tooLarge(`nests deeper than ${MAX_DEPTH} levels`);
    const next = quotes ? JSON.stringify(blockStringValue(block)) : token || MASK;
    const by = shifts.at(-1)!.by + next.length - token.length;
    if (next !== token) shifts.push({ from: at + token.length + by, by });
    return next;
  });
  try {
    const document = parse(mended, { noLocation: true });
    return mended === text ? document : JSON.parse(JSON.stringify(document).replaceAll(MASK, ''));
  } catch (error) {
    const offset = Number(/at (\d+)/.exec(`${error}`)?.[1] ?? 0);
    throw syntaxError(text, offset - shifts.filter(({ from }) => from <= offset).at(-1)!.by);
  }
}

export const tooLarge = (problem: string): StrataError =>
  new StrataError('bad-document', `the document ${problem}. Split it, and pass data as variables.`);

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
