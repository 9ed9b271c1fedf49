import { useEffect, useRef, type ReactNode } from 'react';

/** The end of a list, which calls `onSeen` as it scrolls into view. */
export function More({ onSeen, children }: { onSeen?(): void; children: ReactNode }) {
  const element = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const observer = new IntersectionObserver((entries) => {
      if (entries.some(({ isIntersecting }) => isIntersecting)) onSeen?.();
    });
    observer.observe(element.current!);
    return () => observer.disconnect();
  }, [onSeen]);

  return (
    <div className="placeholder" ref={element}>
      {children}
    </div>
  );
}
