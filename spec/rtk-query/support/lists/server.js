export const PAGE = 3;

export const byVotes = (a, b) => b.votes - a.votes || Number(a.id) - Number(b.id);
export const isIn = (task, { state }) => !state || task.state === state;
export const listOf = (tasks, arg) => tasks.filter((task) => isIn(task, arg)).sort(byVotes);

export const firstTasks = () =>
  Array.from({ length: 8 }, (_, index) => ({
    id: index + 1,
    title: `Task ${index + 1}`,
    state: index % 3 ? 'open' : 'closed',
    votes: index % 4,
  }));

const change = (tasks, id, fieldsFor) =>
  tasks.map((task) => (task.id === id ? { ...task, ...fieldsFor(task) } : task));

/** Each gives the tasks after a write. */
export const writes = {
  add: (tasks, fields, id) => [...tasks, { ...fields, id }],
  update: (tasks, { id, ...fields }) => change(tasks, id, () => fields),
  vote: (tasks, { id }) => change(tasks, id, ({ votes }) => ({ votes: votes + 1 })),
  remove: (tasks, { id }) => tasks.filter((task) => task.id !== id),
};

function pageOf(rows, start) {
  const items = rows.slice(start, start + PAGE);
  return { items, total: rows.length, hasMore: start + PAGE < rows.length };
}

export const reads = {
  task: (tasks, id) => tasks.find((task) => task.id === id) ?? null,
  list: (tasks, arg) => ({ items: listOf(tasks, arg), total: listOf(tasks, arg).length }),
  table: listOf,
  byOffset: (tasks, { queryArg, pageParam }) => pageOf(listOf(tasks, queryArg), pageParam),
  byCursor(tasks, { queryArg, pageParam: last }) {
    const rows = listOf(tasks, queryArg);
    return pageOf(rows, last ? rows.filter((row) => byVotes(row, last) <= 0).length : 0);
  },
};
