import { cellsOf } from './cells.js';

const REFUSAL = { error: { status: 422 } };
const replyOf = (data) => (data === undefined ? REFUSAL : { data });

/**
 * Gives both stores the same answers. The server takes requests in the order in which they began,
 * except that queries may overtake a mutation that `isLate`.
 */
export function createNetwork({ plain, both, server, oracle, now }) {
  const { requests } = plain;

  function serve(request) {
    const { name, arg, isMutation } = request;
    if (isMutation) {
      const data = arg.outcome === 'refusal' ? undefined : server.write(name, arg.id);
      request.answer = () => replyOf(data && arg.outcome === 'nothing' ? null : data);
    } else {
      const read = server.snapshot()[name];
      request.answer = (sent) => replyOf(read(sent));
    }
  }

  function serveLate() {
    const late = requests.find((it) => it.began && !it.answer);
    if (!late) return;
    serve(late);
    return `the server does ${late.name}(${late.arg.id})`;
  }

  /** RTK Query ignores the answer for an entry that has since been removed or replaced. */
  function isAwaited({ isMutation, path, key, requestId, forgottenBy }) {
    if (forgottenBy) return false;
    return isMutation || plain.getState()[path].queries[key]?.requestId === requestId;
  }

  return {
    serveLate,
    open: () => requests.filter(({ ended }) => !ended),

    takeNew(cause) {
      for (const request of requests.filter(({ began }) => !began)) {
        if (request.isMutation) serveLate();
        Object.assign(request, { cause, began: now() });
        if (!request.arg?.isLate) serve(request);
      }
    },

    async deliver(request, isLost) {
      if (!request.answer) serve(request);
      const answer = isLost && !request.isMutation ? () => REFUSAL : request.answer;
      const isBinding = isAwaited(request);
      request.ended = now();

      await both((app) => app.requests[requests.indexOf(request)].end(answer));

      const replies = request.calls.map(answer);
      if (replies[0].error) return `${request.name} of step ${request.began} fails`;
      const data = replies.map((reply) => reply.data);
      oracle.hear(request, data, isBinding);

      const said = cellsOf(data).filter(({ field }) => ['title', 'likes', 'name'].includes(field));
      const text = said.map(({ id, value }) => `${id}: ${value}`).join(', ') || 'nothing';
      return `${request.name} of step ${request.began} answers ${text}`;
    },
  };
}
