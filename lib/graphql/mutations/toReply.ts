import type { PlainError } from '../../common/errors';
import type { Reply } from '../client';
import type { Selection } from '../document/plan';
import { errorOf, toOperationError } from '../errors';
import { project } from '../read/project';
import type { GraphQLAnswer } from '../transports/transport';

/** What the caller of a mutation gets. Whatever the queue's `failure`, an answer's reasons reach it. */
export function toReply(root: Selection, answer: GraphQLAnswer = {}, failure?: PlainError): Reply {
  const { data, errors, extensions } = answer;
  const lacksId = failure?.code === 'missing-id';
  const error = failure && toOperationError(failure, lacksId ? 'response' : 'network');
  const isEmpty = errors && Object.values(data ?? {}).every((value) => value == null);
  const isUsable = !failure || lacksId;
  return {
    data: data && isUsable && !isEmpty ? project(root, data) : undefined,
    error: (isUsable && errorOf(answer)) || error,
    ...(extensions && { extensions }),
  };
}
