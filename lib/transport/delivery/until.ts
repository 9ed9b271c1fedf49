import { StrataError } from '../../common/errors';
import { onAbort } from './signals';

type Start = (resolve: (value?: unknown) => void, reject: (error: unknown) => void) => () => void;

export const aborted = () => new StrataError('aborted', 'the request was aborted.');

/** Waits for something that `start` begins, or for an abort. Either way it then cleans up. */
export function until(signal: AbortSignal, start: Start): Promise<unknown> {
  if (signal.aborted) return Promise.reject(aborted());
  return new Promise((resolve, reject) => {
    let isOver = false;
    let stop: (() => void) | undefined = undefined;
    const end = (settle: (value: unknown) => void) => (value?: unknown) => {
      if (isOver) return;
      isOver = true;
      stopListening();
      stop?.();
      settle(value);
    };
    const stopListening = onAbort(signal, () => end(reject)(aborted()));
    stop = start(end(resolve), end(reject));
    // What `start` set off may have ended the wait already.
    if (isOver) stop();
  });
}
