/**
 * The life of a watched query, outside the store. Readers that say when they come and go (`retained`,
 * `released`) are counted. The others are known only by the sweeper's probes, which make whatever is
 * mounted read again:
 *
 *     unseen --probed--> probed --swept--> mounted --swept, with no probe between--> left
 *                          ^-------probed-----'
 *
 * A query that has left is `unseen` again, and is `forgotten` once its result has been collected.
 */
export interface Life {
  readonly phase: 'unseen' | 'probed' | 'mounted' | 'forgotten';
  readonly readers: number;
  /** `forceFetch` fetches once in each stay. */
  readonly hasForced: boolean;
  /** The time of the first sweep since it was last read afresh. A render must read no clock. */
  readonly readAt?: number;
}

export type LifeEvent =
  | { type: 'read'; isProbe: boolean }
  | { type: 'swept'; at: number }
  | { type: 'retained' | 'released' | 'forced' | 'left' | 'forgotten' };

export const BORN: Life = { phase: 'unseen', readers: 0, hasForced: false, readAt: 0 };

export function advance(life: Life, event: LifeEvent): Life {
  const enter = (phase: Life['phase']) => (life.phase === 'forgotten' ? life.phase : phase);
  switch (event.type) {
    case 'read': {
      const phase = event.isProbe ? enter('probed') : life.phase;
      return { ...life, phase, readAt: undefined };
    }
    case 'retained':
      return { ...life, readers: life.readers + 1 };
    case 'released':
      return { ...life, readers: life.readers - 1 };
    case 'forced':
      return { ...life, hasForced: true };
    case 'swept':
      return {
        ...life,
        phase: life.phase === 'probed' ? 'mounted' : life.phase,
        readAt: life.readAt ?? event.at,
      };
    case 'left':
      return { ...life, phase: enter('unseen'), hasForced: false };
    case 'forgotten':
      return { ...life, phase: 'forgotten' };
  }
}

export const isInUse = ({ phase, readers }: Life): boolean => phase === 'probed' || readers > 0;
