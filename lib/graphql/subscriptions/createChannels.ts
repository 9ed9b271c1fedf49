import { StrataError, warn } from '../../common/errors';
import { PROBE } from '../../entities/draft/actionTypes';
import type { Id } from '../../entities/records/keys';
import { visible } from '../../entities/records/state';
import { readResult } from '../../selectors/resultSelector';
import { noteRead } from '../../ttl/use/reads';
import type { QueryOptions, Subscriber, Subscription } from '../client';
import type { ClientContext } from '../context';
import { keyOfChannel } from '../read/findLocal';
import { hookOf } from '../read/hooks';
import type { Reading } from '../read/reading';
import type { TypeRef } from '../schema/typeRef';
import { boundedMemo } from '../values';
import { SUBSCRIBING, UNSUBSCRIBED } from '../write/actions';
import type { Feeds } from './createFeeds';
import { openChannel, shapeOf, type Connect } from './openChannel';

interface Channel {
  /** The record of its name and key. What the server feeds has another for each selection. */
  shared: string;
  type: TypeRef;
  /** The watchers whose `@live` fields read it. */
  readers: Set<object>;
  /** Unset while it is closed. */
  close: ReturnType<typeof openChannel> | undefined;
  /** Opens it for its `@live` fields. Unset unless they want it open. */
  start?: (() => void) | undefined;
  /** The status that the state had when it was opened, which no longer counts. */
  outdated: unknown;
  /** `client.subscribe` opened it. If probes find it read there, it ends with that reader. */
  direct: { isProbed: boolean; wasProbed: boolean } | undefined;
}

export type Channels = ReturnType<typeof createChannels>;

const NO_ITEMS: readonly never[] = Object.freeze([]);

const startSoon = (channel: Channel) =>
  queueMicrotask(() => !channel.close && channel.readers.size > 0 && channel.start?.());

/** One subscription for each channel and key, for as long as anything reads it. */
export function createChannels(
  context: ClientContext,
  feeds: Feeds,
  fallback: Subscriber | undefined,
) {
  const { model } = context;
  const channels = new Map<string, Channel>();
  /** For each reader, the channel that serves each of its reading's. */
  const followed = new WeakMap<object, Map<string, string>>();
  const views = boundedMemo<{ data: unknown; status: string; view: Subscription }>(1000);
  const rowOf = (record: string) => visible(context.cacheState(), record)?.row;

  function channelAt(record: string, type: TypeRef, shared = record): Channel {
    if (!channels.has(record))
      channels.set(record, {
        shared,
        type,
        readers: new Set(),
        close: undefined,
        outdated: undefined,
        direct: undefined,
      });
    return channels.get(record)!;
  }

  function open(record: string, channel: Channel, connect: Connect) {
    channel.outdated = rowOf(record);
    channel.close = openChannel(
      context,
      { key: record, shape: shapeOf(model, channel.type) },
      connect,
    );
  }

  function close(record: string, isSilent?: boolean) {
    const channel = channels.get(record);
    if (!channel) return;
    // Readers run as the status changes, and would open the channel again if they found it closed.
    channel.close?.(isSilent);
    channel.close = channel.direct = channel.start = undefined;
    if (channel.readers.size === 0) channels.delete(record);
  }

  const recordsOf = (shared: string) =>
    [...channels].flatMap(([record, channel]) => (channel.shared === shared ? record : []));

  const closeAll = (shared: string) => recordsOf(shared).forEach((record) => close(record));

  function closeIfUnread(record: string) {
    const channel = channels.get(record);
    if (!channel || channel.readers.size > 0 || channel.direct) return;
    channels.delete(record);
    channel.close?.();
  }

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
          : feeds.connectionFor(record, reading!.plan, field);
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
    noteRead(state, record);

    const view: Subscription = {
      get data() {
        return (
          readResult(model.definition, context.cacheState(), record).data ??
          (type.item ? NO_ITEMS : null)
        );
      },
      get status() {
        const channel = channels.get(record);
        const row = rowOf(record);
        if (!channel?.close) return channel?.start ? SUBSCRIBING : UNSUBSCRIBED;
        return (row !== channel.outdated && (row?.status as string | undefined)) || SUBSCRIBING;
      },
      unsubscribe: () => closeAll(shared),
    };
    // A new object tells a container that something changed.
    const { data, status } = view;
    const last = views(record, () => ({ data, status, view }));
    if (last.data !== data || last.status !== status) Object.assign(last, { data, status, view });
    return last.view;
  }

  context.observers.add(({ type }) => {
    if (type === PROBE)
      channels.forEach(({ close }, record) => close && noteRead(context.cacheState(), record));
  });

  return {
    follow,
    subscribe,
    unsubscribe: (name: string, key: Id = '') => closeAll(keyOfChannel(name, key)),

    /** Opens the channels that have been waiting for a `subscriptionClient`, or whose last one gave up. */
    resume() {
      for (const [record, channel] of channels) {
        const hasEnded = record !== channel.shared && rowOf(record)?.status === UNSUBSCRIBED;
        if (hasEnded && rowOf(record) !== channel.outdated) {
          channel.close?.(true);
          channel.close = undefined;
        }
        startSoon(channel);
      }
    },

    afterSweep() {
      for (const [record, channel] of channels) {
        const { direct } = channel;
        if (!direct) continue;
        if (direct.wasProbed && !direct.isProbed) channel.direct = undefined;
        direct.wasProbed ||= direct.isProbed;
        direct.isProbed = false;
        closeIfUnread(record);
      }
    },

    reset() {
      for (const record of [...channels.keys()]) close(record, true);
      channels.clear();
    },
  };
}
