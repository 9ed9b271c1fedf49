import { StrataError, warn } from '../../common/errors';
import { noteRead, readResult, type Id } from '../../plugin';
import type { QueryOptions, Subscriber, Subscription } from '../client';
import type { ClientContext } from '../context';
import { keyOfChannel } from '../read/findLocal';
import { hookOf } from '../read/hooks';
import type { Reading } from '../read/reading';
import { boundedMemo } from '../values';
import { createChannelTable, startSoon } from './channelTable';
import type { Feeds } from './createFeeds';
import type { Connect } from './openChannel';

export type Channels = ReturnType<typeof createChannels>;

const NO_ITEMS: readonly never[] = Object.freeze([]);

/** One subscription for each channel and key, for as long as anything reads it. */
export function createChannels(
  context: ClientContext,
  feeds: Feeds,
  fallback: Subscriber | undefined,
) {
  const { model } = context;
  const table = createChannelTable(context);
  const { channels, channelAt, open, recordsOf, closeAll, closeIfUnread, statusOf } = table;
  /** For each reader, the channel that serves each of its reading's. */
  const followed = new WeakMap<object, Map<string, string>>();
  const views = boundedMemo<{ data: unknown; status: string; view: Subscription }>(1000);

  /** Makes `reader` read just the channels of a reading, or none. */
  function follow(reader: object, reading?: Reading, subscriber?: QueryOptions['subscriber']) {
    const before = followed.get(reader);
    if (!before?.size && !reading?.channels.size) return;
    const after = new Map<string, string>();
    followed.set(reader, after);

    for (const [own, { field, key }] of reading?.channels ?? []) {
      const shared = keyOfChannel(field.alias, key);
      const given =
        (typeof subscriber === 'function' ? subscriber : hookOf(subscriber, field)) ?? fallback;
      const record = before?.get(own) ?? (given || channels.has(shared) ? shared : own);
      after.set(own, record);
      if (before?.has(own)) continue;
      const channel = channelAt(record, field.type, shared);
      channel.readers.add(reader);
      if (channel.close || channel.start) continue;
      channel.start = () => {
        const connect: Connect | undefined = given
          ? (handlers) => given(field.alias, key, handlers)
          : feeds.connectionFor(reading!.plan, field);
        if (connect) open(record, channel, connect);
        else if (process.env.NODE_ENV !== 'production')
          warn(
            'missing-transport',
            `nothing opens the channel "${field.alias}". Give a subscriber or a subscriptionClient.`,
          );
      };
      startSoon(channel);
    }

    const kept = new Set(after.values());
    for (const record of before?.values() ?? []) {
      if (kept.has(record)) continue;
      channels.get(record)?.readers.delete(reader);
      queueMicrotask(() => closeIfUnread(record));
    }
  }

  function subscribe(name: string, key: Id = '', subscriber = fallback): Subscription {
    const shared = keyOfChannel(name, key);
    const record = subscriber || channels.has(shared) ? shared : (recordsOf(shared)[0] ?? shared);
    const type =
      channels.get(record)?.type ??
      model.schema.field(model.schema.roots.subscription ?? '', name)?.type;
    if (!type)
      throw new StrataError(
        'bad-document',
        `the schema has no subscription "${name}". Check its spelling.`,
      );

    const state = context.cacheState();
    if (subscriber) {
      const channel = channelAt(record, type);
      const direct = (channel.direct ??= { isProbed: false, wasProbed: false });
      direct.isProbed ||= !!state.usage?.probing;
      if (!channel.close) open(record, channel, (handlers) => subscriber(name, key, handlers));
    }
    noteRead(context.model.definition, state, record);

    const view: Subscription = {
      get data() {
        return (
          readResult(model.definition, context.cacheState(), record).data ??
          (type.item ? NO_ITEMS : null)
        );
      },
      get status() {
        return statusOf(record);
      },
      unsubscribe: () => closeAll(shared),
    };
    // A new object tells a container that something changed.
    const { data, status } = view;
    const last = views(record, () => ({ data, status, view }));
    if (last.data !== data || last.status !== status) Object.assign(last, { data, status, view });
    return last.view;
  }

  return {
    follow,
    subscribe,
    unsubscribe: (name: string, key: Id = '') => closeAll(keyOfChannel(name, key)),
    resume: table.resume,
    afterSweep: table.afterSweep,
    reset: table.reset,
  };
}
