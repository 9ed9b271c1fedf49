/** The finite values, each once, shortest first. */
export function distinctLifetimes(values: readonly number[]): number[] {
  return [...new Set(values)].filter(Number.isFinite).sort((a, b) => a - b);
}
