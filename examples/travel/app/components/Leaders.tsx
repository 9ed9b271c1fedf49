import { LEADERS } from '../../model';
import { api } from '../api';
import { useResult } from '../cache';

/** The same entities as in the cards, from another request. A vote shows in both at once. */
export function Leaders() {
  const { data } = useResult(api.ranking, undefined, { include: {} });
  return (
    <ol className="leaders" aria-label="In the lead">
      {data?.leaders.slice(0, LEADERS).map(({ id, name, votes }) => (
        <li key={id}>
          <span className={`fi fi-${id.toLowerCase()}`} />
          <span>{name}</span> <b>{votes}</b>
        </li>
      ))}
    </ol>
  );
}
