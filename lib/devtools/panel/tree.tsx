import { useState, type ReactNode } from 'react';

interface BranchProps {
  name: string;
  /** Shown after the name, and cut to fit. */
  note?: ReactNode;
  badges?: (string | false)[];
  /** Whether it is open until the user says otherwise. */
  open?: boolean;
  /** Called only while it is open, so a cycle or a large value costs nothing. */
  children(): ReactNode;
}

export function Branch({ name, note, badges = [], open = false, children }: BranchProps) {
  const [choice, choose] = useState<boolean>();
  const isOpen = choice ?? open;
  return (
    <li>
      <button type="button" className="row" aria-expanded={isOpen} onClick={() => choose(!isOpen)}>
        <span className="name">{name}</span> <span className="note">{note}</span>
        {badges.map((badge) => badge && <Badge key={badge} text={badge} />)}
      </button>
      {isOpen && <ul>{children()}</ul>}
    </li>
  );
}

const Badge = ({ text }: { text: string }) => (
  <span className="badge" data-kind={text}>
    {text}
  </span>
);

const PAGE = 25;

/** Draws a list a page at a time. */
export function Rows<T>(props: { items: readonly T[]; row(item: T, index: number): ReactNode }) {
  const { items, row } = props;
  const [limit, setLimit] = useState(PAGE);
  return (
    <>
      {items.slice(0, limit).map(row)}
      {items.length > limit && (
        <li>
          <button type="button" className="more" onClick={() => setLimit(limit * 2)}>
            Show more of {items.length.toLocaleString('en')}
          </button>
        </li>
      )}
    </>
  );
}
