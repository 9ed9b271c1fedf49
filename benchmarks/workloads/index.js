import * as board from './board.js';
import { changeUnderRows, changeUnderWatchers } from './changing.js';
import { releaseOnePage, sweepAmongEntities, sweepAmongResults } from './collecting.js';
import { drainGuesses, moveAmongLists } from './lists.js';
import * as memory from './memory.js';
import { commitInOrder, revertAfter } from './plain-reducer.js';
import * as queue from './queue.js';
import { firstRead, repeatedRead } from './reading.js';
import * as rtkQuery from './rtk-query.js';
import { churn, soak } from './soak.js';
import { transactions } from './transactions.js';
import { rewrite, write, writeAmongEntities, writeAmongResults } from './writing.js';

// A workload lists what it `needs` of a contestant. Its `setUp(contestant, flag)` returns a function
// that takes one checked sample, and calls `flag` to note output that is right but falls short.
// One that `spansTasks` is profiled whole, set-up included.

/** Run by every contestant that can. */
export const contests = {
  write,
  rewrite,
  read: firstRead,
  reread: repeatedRead(200),
  'change-10k': changeUnderWatchers(10_000, 100),
  'change-100k': changeUnderWatchers(100_000, 100),
  'change-linked': board.changeUnderRows(100_000, { isLinked: true }),
  'live-change': board.changeUnderLiveList(100_000),
  'live-add-remove': board.addAndRemoveUnderLiveList(100_000),
  insert: board.growList(100_000, 'insert', 1),
  append: board.growList(100_000, 'append', 100),
  'entries-change': rtkQuery.changeAmongEntries(1000),
  'entries-refetch': rtkQuery.refetchAmongEntries(1000),
  'entry-refetch': rtkQuery.refetchLongEntry(1000),
  'entry-patch': rtkQuery.patchLongEntry(10_000),
  transactions: transactions(100, { watched: false }),
  'transactions-watched': transactions(100, { watched: true }),
  collect: releaseOnePage(100_000),
  sweep: sweepAmongEntities(100_000),
  heap: memory.heapPerEntity(100_000),
  commit: commitInOrder(1000),
  revert: revertAfter(10_000),
};

/** Run by redux-strata alone: the other sizes that growth is judged from, and the soaks. */
export const solos = {
  'write-among-10k': writeAmongEntities(10_000),
  'write-among-100k': writeAmongEntities(100_000),
  'write-among-1k-results': writeAmongResults(1000),
  'write-among-10k-results': writeAmongResults(10_000),
  'reread-10k': repeatedRead(2000),
  'change-1k-watchers': changeUnderWatchers(100_000, 1000),
  'change-100-rows': changeUnderRows(100),
  'change-1k-rows': changeUnderRows(1000),
  'change-unlinked': board.changeUnderRows(100_000, { isLinked: false }),
  'children-linked': board.childrenOfOneParent(10_000, { isLinked: true }),
  'children-unlinked': board.childrenOfOneParent(10_000, { isLinked: false }),
  'lease-4k': board.leaseEnds(4000),
  'lease-40k': board.leaseEnds(40_000),
  'move-10-lists': moveAmongLists(10, 100),
  'move-100-lists': moveAmongLists(100, 100),
  'move-long-lists': moveAmongLists(10, 1000),
  'guesses-100': drainGuesses(100),
  'guesses-1k': drainGuesses(1000),
  'drain-100': queue.drainCreates(100),
  'drain-1k': queue.drainCreates(1000),
  'queue-500': queue.queueAndDrain(500),
  'queue-5k': queue.queueAndDrain(5000),
  'stored-writes': queue.persistWrites(1000, 'stored'),
  'persist-writes': queue.persistWrites(1000, 'written'),
  'stored-cache': queue.persistChanges(100_000, 0),
  'persist-changes': queue.persistChanges(100_000, 100),
  'transactions-1k': transactions(1000, { watched: false }),
  'collect-10k': releaseOnePage(10_000),
  'sweep-10k': sweepAmongEntities(10_000),
  'sweep-1k-results': sweepAmongResults(1000),
  'sweep-10k-results': sweepAmongResults(10_000),
  'commit-10k': commitInOrder(10_000),
  'revert-100k': revertAfter(100_000),
  'heap-10k': memory.heapPerEntity(10_000),
  'heap-100-watchers': memory.heapPerWatcher(100),
  'heap-1k-watchers': memory.heapPerWatcher(1000),
  'heap-100-pending': memory.heapPerPendingWrite(100),
  'heap-1k-pending': memory.heapPerPendingWrite(1000),
  'heap-1k-results': memory.heapPerResult(1000),
  'heap-10k-results': memory.heapPerResult(10_000),
  'heap-10k-logged': memory.heapPerLoggedAction(10_000),
  'heap-100k-logged': memory.heapPerLoggedAction(100_000),
  soak,
  churn,
};

export const workloads = { ...contests, ...solos };
