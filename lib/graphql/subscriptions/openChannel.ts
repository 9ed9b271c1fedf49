import type { Fields } from '../../common/json';
import { checkOptions } from '../../common/options';
import { guard, type Id, type Shape } from '../../plugin';
import type { ChannelHandlers } from '../client';
import type { ClientContext } from '../context';
import { possibleTypes, type Model } from '../model';
import type { TypeRef } from '../schema/typeRef';
import { toJson } from '../values';
import { PUSH, READY, UNSUBSCRIBED, type ChannelRecord } from '../write/actions';
import type { Push } from '../write/applyPush';

/** Connects a channel to its source, and returns what disconnects it. */
export type Connect = (handlers: ChannelHandlers, record: ChannelRecord) => (() => void) | void;

function shapeOf(model: Model, { name, item }: TypeRef): Shape | undefined {
  const inner = item ? shapeOf(model, item) : possibleTypes(model, name).join('|') || undefined;
  return inner && item ? [inner] : inner;
}

/**
 * Gives a subscriber its handlers, and returns a function that closes the channel. This may run in
 * a selector, so nothing is dispatched until it has returned.
 */
export function openChannel(
  context: ClientContext,
  key: string,
  type: TypeRef,
  connect: Connect,
): (isSilent?: boolean) => void {
  const record = { key, shape: shapeOf(context.model, type) };
  const early: Push[] = [];
  let status: string | undefined;
  let isConnecting = true;
  let isOpen = true;

  const flush = () => early.splice(0).forEach((waiting) => guard(() => push(waiting)));

  function push(change: Push) {
    if (!isOpen) return;
    if (isConnecting) early.push(change);
    else {
      flush();
      context.tell(PUSH, { ...record, ...change });
    }
  }

  /** A channel with no shape holds a scalar, which can be any JSON. */
  const toDoc = (doc: unknown) =>
    toJson(
      record.shape ? checkOptions(doc, "what a channel's handler is given") : (doc ?? null),
    ) as Fields;

  const handlers: ChannelHandlers = {
    add: (doc) => push({ change: 'add', doc: toDoc(doc) }),
    upsert: (doc) => push({ change: 'upsert', doc: toDoc(doc) }),
    update: (diff, { removeKeys } = {}) => push({ change: 'update', doc: toDoc(diff), removeKeys }),
    remove: (id?: Id) => push({ change: 'remove', id }),
    setStatus: (given) => push({ change: 'status', status: (status = given) }),
  };

  let disconnect: ReturnType<Connect>;
  try {
    disconnect = connect(handlers, record);
  } catch (error) {
    console.error(error);
    handlers.setStatus(UNSUBSCRIBED);
  }
  if (status === undefined) handlers.setStatus(READY);
  isConnecting = false;
  queueMicrotask(flush);

  return (isSilent) => {
    if (!isOpen) return;
    if (!isSilent) handlers.setStatus(UNSUBSCRIBED);
    isOpen = false;
    if (typeof disconnect === 'function') guard(disconnect);
  };
}
