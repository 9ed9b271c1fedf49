export interface ResponseReport {
  status: number;
  /** Whatever `new Headers()` takes. */
  headers?: unknown;
  /** A redirect may have led this write astray, so what it touched goes stale. */
  redirected?: boolean;
}

export interface SendContext {
  /** Aborted on a timeout, a cancel or a reset. */
  signal: AbortSignal;
  /** Set for writes only. It is the same on every attempt at one write, reloads included. */
  idempotencyKey?: string;
  /** True when an earlier attempt may have reached the server. */
  repeated?: boolean;
  /** An earlier answer is known to be out of date, so no HTTP cache may give it again unchecked. */
  outdated?: boolean;
  getState?(): unknown;
  /** Call it before resolving, to give `transform` the status and headers. */
  onResponse?(response: ResponseReport): void;
}

/** What only the suite's own senders use. */
export interface AttemptContext extends SendContext {
  /** The sender sets it while the request has not left, so that a timeout leaves no doubt. */
  unsent?: boolean;
  /** The server turned the request away. Resolves when `wait` has, and it may leave again. */
  hold?(wait: Promise<unknown>, cause?: unknown): Promise<unknown>;
  /** True if the request may no longer leave, as when its account has signed out. */
  isHeld?(): boolean;
  /** How often somebody has signed in. */
  signIns?(): number;
}

/**
 * Delivers one request and resolves to the server's data. To fail, throw an error; it may carry
 * the properties of `SendFailure`.
 */
export interface Send<Request = never> {
  (request: Request, context: SendContext): unknown;
  /**
   * Whether the server can take this request twice and apply it once. Without it, a request that may
   * have arrived is not retried, but a write that a reload interrupted is sent again. Return false
   * to prevent that too.
   */
  isRepeatable?(request: Request): boolean;
}

/** What the transport reads from a thrown error to decide between retry and revert. */
export interface SendFailure {
  /** The HTTP status of the answer. */
  status?: number;
  /** How long the server asked us to wait, in ms. */
  retryAfter?: number;
  /** No answer came, so the server may or may not have acted. */
  lost?: boolean;
  /** The request never left, so a write waits and is tried again. */
  unsent?: boolean;
}
