import { bodySize, MAX_BODY } from '../document/bodySize';
import type { Source } from '../document/compileOperation';
import { prefixOf, printOperation, type Outgoing } from '../document/printOperation';
import type { GraphQLAnswer, GraphQLAnswerError } from '../transports/transport';

type Send = (request: Source) => Promise<GraphQLAnswer>;

/** Sends several queries as one document if that fits, and gives each the answer that it would have had alone. */
export function sendBatch(send: Send, parts: readonly Outgoing[]): Promise<GraphQLAnswer>[] {
  if (parts.length === 0) return [];
  const request = printOperation(...(parts as [Outgoing]));
  if (parts.length === 1) return [send(request)];
  if (bodySize(request) > MAX_BODY) {
    const half = Math.ceil(parts.length / 2);
    return [parts.slice(0, half), parts.slice(half)].flatMap((it) => sendBatch(send, it));
  }
  const answers = send(request).then((answer) => divide(send, parts, answer));
  return parts.map(async (_, index) => (await answers)[index]!);
}

function divide(send: Send, parts: readonly Outgoing[], answer: GraphQLAnswer) {
  const ownerOf = ({ path }: GraphQLAnswerError) =>
    parts.findIndex((_, index) => `${path?.[0]}`.startsWith(prefixOf(index)));
  const blamed = new Set(answer.errors?.map(ownerOf));
  if (answer.data && !blamed.has(-1))
    return parts.map((_, index) => shareOf(answer, prefixOf(index)));

  // The whole request failed. Unless one query is clearly to blame, only asking apart can tell.
  const [culprit = -1] = blamed.size === 1 ? blamed : [];
  if (culprit < 0) return parts.flatMap((part) => sendBatch(send, [part]));
  const answers = sendBatch(
    send,
    parts.filter((_, index) => index !== culprit),
  );
  answers.splice(culprit, 0, Promise.resolve(shareOf(answer, prefixOf(culprit))));
  return answers;
}

function shareOf({ data, errors = [], ...rest }: GraphQLAnswer, prefix: string): GraphQLAnswer {
  const isOwn = (name: unknown) => `${name}`.startsWith(prefix);
  const plain = (name: unknown) => `${name}`.slice(prefix.length);
  const fields = Object.entries(data ?? {}).filter(([name]) => isOwn(name));
  return {
    ...rest,
    data: data && Object.fromEntries(fields.map(([name, value]) => [plain(name), value])),
    errors: errors
      .filter(({ path }) => isOwn(path![0]))
      .map(({ path, locations, ...error }) => ({
        ...error,
        path: [plain(path![0]), ...path!.slice(1)],
      })),
  };
}
