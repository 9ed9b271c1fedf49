import { StrataError } from '../../common/errors';
import type { Shape } from '../records/shape';
import { compileShape } from './compileShape';
import type { Definition } from './definition';
import type { HasFeatures } from './featureChecks';
import type { Slot } from './layout';
import { createRuntime } from './runtime';

type Parts = Omit<
  Definition,
  keyof HasFeatures | 'runtime' | 'writers' | 'ports' | 'requireType' | 'slotOf'
>;

/** Completes a definition with what every kind of cache does alike. `hint` ends an unknown-type error. */
export function createDefinition(parts: Parts, hint: string): Definition {
  const named = new Map<string, Slot>();
  const nested = new WeakMap<object, Slot>();

  const definition: Definition = {
    ...parts,
    runtime: createRuntime(),
    features: new Set(),
    providers: {},
    writers: {},
    ports: {},
    requireType(name, where) {
      const type = parts.findType(name);
      if (type) return type;
      throw new StrataError('unknown-type', `${where} names the unknown type "${name}". ${hint}`);
    },
    slotOf(shape) {
      const memo = (typeof shape === 'string' ? named : nested) as Map<Shape, Slot>;
      let slot = memo.get(shape);
      if (!slot) memo.set(shape, (slot = compileShape(definition, shape, 'shape')));
      return slot;
    },
  };
  return definition;
}
