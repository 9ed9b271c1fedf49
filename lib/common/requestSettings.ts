export interface RetryOptions {
  /** How often to try again; `Infinity` never gives up. The default is 3, and 10 for most writes. */
  limit?: number;
  /** The first wait, in ms. It doubles each time, less up to half as jitter. The default is 250. */
  baseDelay?: number;
  /** The longest wait, unless the server asks for more. The default is 30 seconds. */
  maxDelay?: number;
}

/** What one load or write may set for itself, in place of the transport's settings. */
export interface RequestSettings {
  /** How long one attempt may take, in ms. */
  timeout?: number;
  retry?: RetryOptions | false;
  /** `'fail'` ends the request with `offline` when there is no network. The default is to wait. */
  offline?: 'wait' | 'fail';
}

/** What came with an answer. A sender that reports nothing gives 200 and no headers. */
export interface AnswerInfo {
  status: number;
  headers: Headers;
}
