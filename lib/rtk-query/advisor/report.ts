export type AdvisedShape = string | [AdvisedShape] | { [field: string]: AdvisedShape };

/** Plain JSON. `String(report)` gives it as text, with code to paste. */
export interface AdvisorReport {
  /** For `defineCache`. */
  types: Record<string, { id?: string; links?: Record<string, AdvisedShape> }>;
  /** For `withRtkQuery`, by endpoint. */
  shapes: Record<string, AdvisedShape>;
  /** The entities that two entries showed differently at one time, or that a mutation left stale. */
  disagreements: {
    type: string;
    /** One that could be read as text, such as a slug, is `'#1'`, `'#2'` and so on, unless asked for. */
    id: string | number;
    fields: string[];
    /** One of the two may be a mutation, whose answer the other did not follow. */
    endpoints: string[];
    /** Set if it lasted only while a mutation and its refetches were under way. */
    brief?: boolean;
    /** If asked for: by field, the start of what each of the two `endpoints` showed. */
    values?: Record<string, unknown[]>;
  }[];
  /** The refetches that told nothing new beyond a mutation's answer. */
  needlessRefetches: {
    mutation: string;
    endpoint: string;
    /** The latest entity that changed, if any did. */
    type?: string;
    id?: string | number;
    fields: string[];
    count: number;
    /** How often the same refetch did bring news, and in which fields. Keep the tag unless it is 0. */
    broughtNews: number;
    newsIn: string[];
    /** Whether dropping the tag needs `lists`, and what rows did to make it so. */
    needsLists: boolean;
    rows: ('joined' | 'left' | 'moved')[];
    /** The other endpoints that needed their refetch after this mutation. Keep their tags. */
    neededBy: string[];
    /** Those that provide one of the mutation's tags, and have not been seen refetched after it. */
    unchecked: string[];
  }[];
  /** The fields that an endpoint gives shortened. Their places have the partial mark. */
  shortened: { endpoint: string; type: string; field: string }[];
  /** What was kept apart, left out or assumed, and why. */
  unsure: { endpoints: string[]; message: string }[];
  /** The endpoints that have not answered yet. */
  unseen: string[];
  /** The limits that were hit, past which it may have missed something. */
  limits: string[];
}
