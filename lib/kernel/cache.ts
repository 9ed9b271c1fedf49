/** Lets `Entities` be inferred, and has no say in what is assignable. */
// eslint-disable-next-line @typescript-eslint/no-unused-vars, @typescript-eslint/no-empty-object-type
interface TypesOf<Entities> {}

/** Any cache that has the features named in `Has`. */
export interface CacheWith<Entities, Has extends string = never, D = unknown> {
  readonly actions: object;
  readonly driver: D;
  /** For type inference only; never set. */
  readonly features?: Record<Has, true>;
  /** For type inference only; never set. */
  readonly types?: TypesOf<Entities>;
}
