import type { Definition } from '../definition/definition';
import type { CacheAction } from './actionTypes';

/** The places at which the kernel calls out. Each has one provider at most, and is passed over without. */
export interface Ports {
  /** Takes out of an action, or a list of them, what a guess must not keep. */
  toGuess?<Action>(action: Action): Action;
  /** Throws for an action of this cache that must not reach the reducer. */
  checkAction?(action: CacheAction): void;
}

export const portsOf = ({ definition }: { definition: Definition }): Ports => definition.ports;
