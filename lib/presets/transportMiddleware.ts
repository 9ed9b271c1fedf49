import type { Middleware } from 'redux';
import { buildTransport } from '../transport/createTransport';
import { loads, type LoadDispatch } from '../transport/loads/loads';
import type { TransportOptions } from '../transport/options';
import { writes, type WriteDispatch } from '../transport/writes/writes';

/** What the transport adds to `dispatch`. */
export interface TransportDispatch extends LoadDispatch, WriteDispatch {}

/** Sends loads and writes, and settles each of them in the store. */
export function transportMiddleware(options: TransportOptions = {}): Middleware<TransportDispatch> {
  return buildTransport('transportMiddleware()', options, [loads(), writes()]);
}
