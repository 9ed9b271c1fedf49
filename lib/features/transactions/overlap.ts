import { isEqual } from '../../common/equality';
import { getIn, isObject, type Path } from '../../common/json';
import { isGuess, visit, type Draft } from '../../kernel/draft/draft';
import { withStamp } from '../../kernel/records/stamps';
import { visible } from '../../kernel/records/state';

/**
 * Notes on a result that its answer may include pending writes. Where it has just the number that
 * their guesses showed, it is taken to: they add nothing more, and their commits have it checked.
 */
export function noteOverlap(draft: Draft, key: string, isPage: boolean): void {
  const { base, stamp } = draft;
  if (base.pending.length === 0 || isGuess(draft)) return;
  const target = visit(draft, key);
  const { before, item } = target;
  if (!before || !item || (!isPage && item.stamp !== stamp)) return;

  const shown = visible(base, key)!.row!.data;
  const guessed = numbersChanged(before.row!.data, shown, []);
  const known = (before.counted ?? [])
    .map(({ path }) => path)
    .filter((path) => !guessed.some((other) => isEqual(other, path)));
  const counted = [...guessed, ...known]
    .filter((path) => getIn(item.row!.data, path) === getIn(shown, path))
    .map((path) => ({ path, until: base.tick }));
  target.item = { ...(isPage ? withStamp(item, 'pages', stamp) : item), counted };
}

function numbersChanged(old: unknown, value: unknown, path: Path): Path[] {
  if (old === value) return [];
  if (typeof value === 'number') return [path];
  if (!isObject(old) || !isObject(value)) return [];
  return Object.keys(value).flatMap((it) => numbersChanged(old[it], value[it], [...path, it]));
}
