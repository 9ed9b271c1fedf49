import { StrataError } from '../../common/errors';
import { getOwn } from '../../common/json';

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
    if (name) requireFeature(cache, name, `"${option}"`);
  }
}
