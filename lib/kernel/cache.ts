/** Any cache that has the features named in `Has`, where `string` stands for all. */
export interface CacheWith<Entities, Has extends string = never, D = unknown> {
  readonly actions: object;
  readonly driver: D;
  /** For type inference only; never set. */
  readonly has?: (feature: Has) => void;
  /** For type inference only; never set. */
  readonly types?: Record<never, Entities>;
}
