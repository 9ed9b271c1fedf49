/** Counts are this far apart, so that `likes++` leaves it plain what was counted from. */
const GAP = 100;

const forms = {
  likes: (age) => age * GAP,
  editedAt: (age) => new Date(age * 1000).toISOString(),
  cover: (age) => ({ small: `small ${age}.`, large: `large ${age}.` }),
};

export const FIELDS = ['title', 'body', 'likes', 'editedAt', 'cover', 'name'];

export const addedTo = (value) => (typeof value === 'number' ? value % GAP : 0);

function keyOf(value) {
  if (typeof value === 'number') return value - addedTo(value);
  return typeof value === 'object' ? value.small : value;
}

/** Makes values that never repeat, and tells of each where and when it was made. */
export function createValues() {
  const origins = new Map();
  return {
    /** `typedAt` is the step at which the app made the value up. The server's values have none. */
    make(id, field, typedAt) {
      const age = origins.size + 1;
      const value = forms[field]?.(age) ?? `${typedAt ? 'typed ' : ''}${field} ${age}.`;
      origins.set(keyOf(value), { id, age, typedAt });
      return value;
    },
    originOf: (value) => origins.get(keyOf(value)),
  };
}
