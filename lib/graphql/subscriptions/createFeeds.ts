import { StrataError } from '../../common/errors';
import { checkOptions } from '../../common/options';
import { guard, INVALIDATE } from '../../plugin';
import type { Data, SubscribeOptions, Subscription } from '../client';
import type { ClientContext } from '../context';
import { operationOf, type Source } from '../document/compileOperation';
import { liveSource } from '../document/liveSource';
import { textOf, type Document } from '../document/parseDocument';
import type { Field, Plan } from '../document/plan';
import { prepareOperation } from '../document/prepareOperation';
import { selectedTypes } from '../document/selectedTypes';
import { errorOf, toOperationError, type OperationError } from '../errors';
import { project } from '../read/project';
import { listen } from '../transports/listen';
import { socketFailure } from '../transports/socketFailure';
import { toAnswer } from '../transports/toAnswer';
import { toJson } from '../values';
import { READY, SUBSCRIBING, UNSUBSCRIBED, WRITE, type ChannelRecord } from '../write/actions';
import type { Connect } from './openChannel';

interface Sink {
  /** An event, whose entities have been merged. */
  next(data: Data | undefined, error: OperationError | undefined): void;
  end(error?: OperationError): void;
  /** A reset is about to end the feed, and its last event must not show to the next user. */
  forget?(): void;
}

export type Feeds = ReturnType<typeof createFeeds>;

/** Subscriptions that the server runs, over a `graphql-ws` or `graphql-sse` client. */
export function createFeeds(context: ClientContext) {
  const { model } = context;
  const running = new Map<() => void, Sink>();

  /** Events may have been missed, so what they could have changed goes stale. */
  function catchUp(source: Source) {
    const targets = selectedTypes(model, operationOf(model, source, 'sent').children);
    if (targets.length > 0) guard(() => context.tell(INVALIDATE, { targets }));
  }

  /** Returns a function that ends the feed. With a `channel`, each event becomes its value. */
  function run(source: Source, sink: Sink, channel?: ChannelRecord): () => void {
    const client = context.transports.subscriptionClient;
    if (!client) {
      throw new StrataError(
        'missing-transport',
        'there is no way to subscribe. Pass a graphql-ws or graphql-sse client as createClient({ subscriptionClient }).',
      );
    }
    const reshape = (error?: OperationError) =>
      error && context.reshape(error, source.operationName);
    const stop = () => end();
    let dispose: (() => void) | undefined;
    /** The error of the last event, if that had no data. A refusal can be such an event, and then the end. */
    let failure: OperationError | undefined;

    // graphql-ws closes the whole socket if a sink throws.
    function end(error?: OperationError) {
      if (!running.delete(stop)) return;
      dispose?.();
      guard(() => sink.end(error));
    }

    function next(body: unknown) {
      if (!running.has(stop)) return;
      const answer = toAnswer(body) ?? { data: body as Data };
      const { data, errors } = answer;
      let error = errorOf(answer);
      try {
        if (data || !error) context.tell(WRITE, { source, data, errors, channel });
      } catch (thrown) {
        error = toOperationError(thrown, 'response');
      }
      const reshaped = reshape(error);
      failure = data ? undefined : reshaped;
      if (error?.kind === 'request') end(reshaped);
      else
        guard(() =>
          sink.next(error?.kind === 'response' ? undefined : (data ?? undefined), reshaped),
        );
    }

    function fail(cause: unknown) {
      if (!running.has(stop)) return;
      // graphql-ws gives GraphQL errors here, as a list, and nothing follows them.
      const answer = toAnswer({ errors: cause });
      if (answer) return end(reshape(errorOf(answer)));
      socketFailure(cause, true, (error) => {
        if (!running.has(stop)) return;
        end(reshape(toOperationError(error, 'network')));
        // This may run in a selector, if the client fails at once.
        queueMicrotask(() => catchUp(source));
      });
    }

    running.set(stop, sink);
    try {
      dispose = listen(client, source, { next, error: fail, complete: () => end(failure) }, () =>
        catchUp(source),
      );
      if (!running.has(stop)) dispose();
    } catch (thrown) {
      fail(thrown);
    }
    return stop;
  }

  function subscribe(
    document: Document,
    options: SubscribeOptions = {},
  ): Subscription<Data | undefined> {
    const subscription = {
      data: undefined as Data | undefined,
      status: SUBSCRIBING,
      error: undefined as OperationError | undefined,
      unsubscribe() {},
    };
    function change(status: string, error: OperationError | undefined, data = subscription.data) {
      Object.assign(subscription, { data, status, error });
      options.onChange?.({ data, status, error });
    }

    try {
      checkOptions(options, 'subscribe()', ['variables', 'operationName', 'onChange']);
      const { operationName, variables } = options;
      const source = { query: textOf(document), operationName, variables } as Source;
      const { sent, root } = prepareOperation(model, source, 'subscription');
      subscription.unsubscribe = run(toJson(sent), {
        next: (data, error) => change(READY, error, data && project(root, data)),
        end: (error) => change(UNSUBSCRIBED, error),
        forget: () => void (subscription.data = undefined),
      });
    } catch (thrown) {
      change(UNSUBSCRIBED, context.reshape(toOperationError(thrown, 'request')));
    }
    return subscription;
  }

  /** Feeds a `@live` field that has no subscriber, if there is a client to do it with. */
  function connectionFor(plan: Plan, field: Field): Connect | undefined {
    if (!context.transports.subscriptionClient) return undefined;
    const source = liveSource(plan, field, plan.operation.name);
    return ({ setStatus }, record) => {
      const next = (_: unknown, error: unknown) => error && console.error(error);
      const end = (error: unknown) => (next(undefined, error), setStatus(UNSUBSCRIBED));
      return run(source, { next, end }, record);
    };
  }

  const reset = () => running.forEach((sink, stop) => (sink.forget?.(), stop()));

  return { connectionFor, subscribe, reset };
}
