import assert from 'node:assert/strict';
import { times } from '../data/issues.js';
import { byVotes, isOpen, task, taskId, tasksFrom } from '../data/tasks.js';
import { expectData } from '../support/expect-data.js';
import { record, totalChanges } from '../support/fixtures.js';
import { timed } from '../support/meters.js';

const MOUNTED_ROWS = 100;

async function loaded(createBoard, size, options = {}) {
  const board = createBoard(options);
  await board.load(tasksFrom(0, size));
  return board;
}

/** Checks the order of all the rows, and every field of some. */
function expectRows(shown, expected, ...places) {
  assert.equal(shown.length, expected.length);
  const misplaced = expected.findIndex(({ id }, n) => shown[n].id !== id);
  assert.equal(misplaced, -1, `Row ${misplaced} is out of place.`);
  for (const place of [0, expected.length - 1, ...places]) {
    const { id, title, open, votes } = expected[place];
    expectData(shown[place], { id, title, open, votes });
  }
}

/** Each row shows a task and its project. When linked, the project lists all the tasks in turn. */
export const changeUnderRows = (size, options) => ({
  needs: ['watchTask', 'update'],
  async setUp({ createBoard }, flag) {
    const board = await loaded(createBoard, size, options);
    const rows = times(MOUNTED_ROWS, (n) =>
      record((listener) => board.watchTask(taskId(n), listener)),
    );
    let turn = 0;

    return () => {
      const affected = turn % MOUNTED_ROWS;
      const title = `Title ${turn++}`;
      const changesBefore = totalChanges(rows);
      return timed(
        () => board.update(taskId(affected), { title }),
        () => {
          expectData(rows[affected].shown, { ...task(affected), title });
          if (totalChanges(rows) > changesBefore + 1) flag('unaffected rows get new data');
        },
      );
    };
  },
});

/** The open tasks, most voted first. The clock runs until the watcher has all of them as an array. */
const liveList = (needs, makeSample) => (size) => ({
  needs: ['watchPopular', ...needs],
  async setUp({ createBoard }) {
    const board = await loaded(createBoard, size);
    const list = record(board.watchPopular);
    const expected = times(size, task).filter(isOpen).sort(byVotes);
    let turn = 0;

    return makeSample(
      board,
      {
        /** Votes that no other task has, and that land anywhere in the list. */
        nextVotes: () => ((++turn * 104_729) % 1_000_003) + 0.5,
        takeOut: (place = (turn * 7919) % expected.length) => expected.splice(place, 1)[0],
        putIn(row) {
          const next = expected.findIndex(({ votes }) => votes < row.votes);
          const place = next < 0 ? expected.length : next;
          expected.splice(place, 0, row);
          return place;
        },
        check: (...places) => expectRows(list.shown, expected, ...places),
      },
      size,
    );
  },
});

export const changeUnderLiveList = liveList(['update'], (board, list) => () => {
  const votes = list.nextVotes();
  const row = { ...list.takeOut(), votes };
  const place = list.putIn(row);
  return timed(
    () => board.update(row.id, { votes }),
    () => list.check(place),
  );
});

export const addAndRemoveUnderLiveList = liveList(['add', 'remove'], (board, list, size) => {
  let next = size;
  return async () => {
    const row = { ...tasksFrom(next++, 1)[0], open: true, votes: list.nextVotes() };
    const place = list.putIn({ ...row });
    const adding = await timed(
      () => board.add(row),
      () => list.check(place),
    );
    const { id } = list.takeOut();
    const removing = await timed(
      () => board.remove(id),
      () => list.check(),
    );
    return (adding + removing) / 2;
  };
});

/** Gives `method` further tasks for the end of the server's list, which one watcher shows whole. */
export const growList = (size, method, count) => ({
  needs: ['watchTasks', method],
  async setUp({ createBoard }, flag) {
    const board = await loaded(createBoard, size);
    const list = record(board.watchTasks);
    const expected = times(size, task);

    return () => {
      const tasks = tasksFrom(expected.length, count);
      const [first] = list.shown;
      expected.push(...tasksFrom(expected.length, count));
      return timed(
        () => board[method](tasks),
        () => {
          expectRows(list.shown, expected);
          if (list.shown[0] !== first) flag('unaffected rows get new data');
        },
      );
    };
  },
});

export const childrenOfOneParent = (size, options) => ({
  needs: ['readProject'],
  setUp:
    ({ createBoard }) =>
    () => {
      const board = createBoard(options);
      const tasks = tasksFrom(0, size);
      return timed(
        () => board.load(tasks),
        () => {
          assert.equal(board.countTasks(), size);
          assert.equal(board.readProject().tasks?.length, options.isLinked ? size : undefined);
        },
      );
    },
});

/** A push keeps its entity for a while. When that ends, the rest of the graph still holds it. */
export const leaseEnds = (size) => ({
  needs: ['sweepAfter', 'update'],
  async setUp({ createBoard }) {
    const keepUnused = 10_000;
    const board = await loaded(createBoard, size, { isLinked: true, keepUnused });
    let turn = 0;

    return () => {
      board.update(taskId(turn % size), { title: `Title ${turn++}` });
      board.sweepAfter(1);
      return timed(
        () => board.sweepAfter(keepUnused + 1),
        (didWork) => assert.deepEqual([didWork, board.countTasks()], [true, size]),
      );
    };
  },
});
