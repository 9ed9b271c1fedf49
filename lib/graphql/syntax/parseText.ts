import { parse, type DocumentNode } from '@0no-co/graphql.web';
import { StrataError } from '../../common/errors';
import { MAX_DEPTH } from '../../common/json';
import { blockStringValue, stringValue } from './stringValue';

const MAX_LENGTH = 1_000_000;

// The parser is small, and misreads some valid text, so that is mended first. It takes `...online`
// for a type condition and `nullable` for null, so such names are masked while it runs. It knows
// strings only as JSON has them, and allows nothing between a `$` or an `@` and its name.
const MASK = '_0mask0_';
const TOKEN =
  /"""((?:\\"""|[^])*?)("""|$)|"(?:\\.|[^"\\\n\r])*"?|#[^\n\r]*|[$@](?:[\s,]|#[^\n\r]*)+|[{[\]}]|\b(?=(?:on|null|true|false)\w|_0mask0_)/g;

function mend(token: string, block: string | undefined, quotes: string | undefined): string {
  // Without the space, an empty string would open a block with the next.
  if (quotes) return `${JSON.stringify(blockStringValue(block!))} `;
  if (token[0] !== '"') return token[0] ?? MASK;
  return JSON.stringify(stringValue(token)) ?? '?'.repeat(token.length);
}

function unmask(this: { kind?: string }, key: string, value: string) {
  const isName = key === 'value' && (this.kind === 'Name' || this.kind === 'EnumValue');
  return isName && value.startsWith(MASK) ? value.slice(MASK.length) : value;
}

/** Gives the document, or the offset of its syntax error. */
export function parseText(text: string): DocumentNode | number {
  if (text.length > MAX_LENGTH) throw tooLarge(`is longer than ${MAX_LENGTH} characters`);
  /** From each offset on, by how much what the parser reads is ahead of `text`. */
  const shifts = [{ from: 0, by: 0 }];
  let depth = 0;
  const mended = text.replace(TOKEN, (token: string, block, quotes, at: number) => {
    if (token === '}' || token === ']') depth--;
    if ((token === '{' || token === '[') && ++depth > MAX_DEPTH)
      throw tooLarge(`nests deeper than ${MAX_DEPTH} levels`);
    const next = mend(token, block, quotes);
    const by = shifts.at(-1)!.by + next.length - token.length;
    if (next.length !== token.length) shifts.push({ from: at + token.length + by, by });
    return next;
  });
  try {
    const document = parse(mended, { noLocation: true });
    return mended.includes(MASK) ? JSON.parse(JSON.stringify(document), unmask) : document;
  } catch (error) {
    const offset = Number(/at (\d+)/.exec(`${error}`)?.[1] ?? 0);
    return offset - shifts.filter(({ from }) => from <= offset).at(-1)!.by;
  }
}

export const tooLarge = (problem: string): StrataError =>
  new StrataError('bad-document', `the document ${problem}. Split it, and pass data as variables.`);
