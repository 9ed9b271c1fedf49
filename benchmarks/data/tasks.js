// One project with as many tasks as a workload asks for: the flat, long and linked side of real data.
import { times } from './issues.js';

export const taskId = (n) => `task-${String(n).padStart(7, '0')}`;

export const project = { __typename: 'Project', id: 'project', name: 'The project' };

export const task = (n) => ({
  __typename: 'Task',
  id: taskId(n),
  title: `Task ${n}`,
  open: n % 4 > 0,
  // No two tasks tie, so every library must come to the same order.
  votes: (n * 7919) % 1_000_003,
  project,
});

/** Parsed from text, as off the network. */
export const tasksFrom = (first, count) =>
  JSON.parse(JSON.stringify(times(count, (n) => task(first + n))));

/** The project as a GraphQL server sends it, with the links back to its tasks. */
export const projectWith = (tasks) => ({
  ...project,
  tasks: tasks.map(({ __typename, id }) => ({ __typename, id })),
});

export const isOpen = ({ open }) => open;
export const byVotes = (a, b) => b.votes - a.votes;
