import { describe, StrataError } from '../../common/errors';
import { getOwn, isObject } from '../../common/json';

/** Which features a cache has, and which ones it would need for what. */
export interface HasFeatures {
  features: ReadonlySet<string>;
  /** By option or action, the feature that provides it. */
  providers: Readonly<Record<string, string>>;
}

/** `user` is what cannot do without the feature, and `maker` the function that takes it. */
export const missingFeature = (name: string, user: string, maker = 'createCache'): StrataError =>
  new StrataError(
    'missing-feature',
    `${user} needs ${name}(). Import it from 'redux-strata/core', and add it to the features of ${maker}().`,
  );

export function requireFeature({ features }: HasFeatures, name: string, user: string): void {
  if (!features.has(name)) throw missingFeature(name, user);
}

/** Refuses an option whose feature is missing, which would otherwise be ignored in silence. */
export function checkFeatures(cache: HasFeatures, options: object): void {
  for (const [option, value] of Object.entries(options)) {
    const name = value !== undefined && value !== false && getOwn(cache.providers, option);
    if (name) requireFeature(cache, name, option);
  }
}

/** Refuses what is no list of features of this `kind`, such as a factory that was not called. */
export function checkFeatureList<T>(features: readonly T[], kind: string): readonly T[] {
  const isList = Array.isArray(features);
  const index = isList ? features.findIndex((it) => !isObject(it) || it.kind !== kind) : 0;
  if (index < 0) return features;
  const given: unknown = isList ? features[index] : features;
  throw new StrataError(
    'bad-option',
    `features must be a list of what their factories return, but got ${describe(given)}. ` +
      'Call each one. loads() and writes() are for a transport, and the others for a cache.',
  );
}
