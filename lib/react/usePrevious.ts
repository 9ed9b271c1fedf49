import { useEffect, useRef } from 'react';

/**
 * For `keepPrevious`: the subject, such as a result's key, that last had data, while the current
 * one has none. Reading that subject instead keeps its rows on screen, live and in use.
 */
export function usePrevious<Subject>(
  subject: Subject | null,
  hasData: boolean,
  keepPrevious: boolean | undefined,
): Subject | null {
  const shown = useRef<Subject | null>(null);
  useEffect(() => {
    if (hasData || subject === null) shown.current = subject;
  }, [hasData, subject]);
  return keepPrevious && !hasData && subject !== null ? shown.current : null;
}
