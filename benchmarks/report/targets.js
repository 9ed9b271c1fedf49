// The rows of the main tables and what each must show.
//
// `faster` is the least ratio of the rival's figure to ours; the rival is the best peer unless one
// is named. `flat` names two workloads, one ten times the size, that must take the same time.
// `core` is for the `strata` contestant and `graphql` for `strata-graphql`. No target is met while
// our output is flagged.

const AS_FAST_AS_RELAY = { faster: 1, rival: 'relay' };

const NEAR_PLAIN_RTK = { faster: 1 / 1.3, rival: 'rtk' };

const nested = [
  {
    workload: 'write',
    title: 'Write 1,000 entities',
    core: { faster: 1.2 },
    graphql: AS_FAST_AS_RELAY,
  },
  {
    workload: 'rewrite',
    title: 'Write them again',
    core: { faster: 1.5 },
    graphql: AS_FAST_AS_RELAY,
  },
  { workload: 'read', title: 'First read', core: { faster: 1.2 }, graphql: AS_FAST_AS_RELAY },
  {
    sumOf: ['write', 'read'],
    title: 'Write plus first read',
    graphql: { faster: 3, rival: 'graphcache' },
  },
  { workload: 'reread', title: 'Repeated read', core: { flat: ['reread', 'reread-10k'] } },
  {
    workload: 'change-10k',
    title: 'Change a field, 100 watchers, 10,000 entities',
    core: { faster: 3 },
    graphql: AS_FAST_AS_RELAY,
  },
  {
    workload: 'change-100k',
    title: 'Change a field, 100 watchers, 100,000 entities',
    core: { faster: 2 },
    graphql: AS_FAST_AS_RELAY,
  },
  { workload: 'transactions', title: '100 transactions', core: { faster: 1 } },
  {
    workload: 'transactions-watched',
    title: '100 transactions, 100 watchers',
    core: { faster: 1.5 },
  },
  {
    workload: 'collect',
    title: 'Collect 1% of 100,000 entities',
    core: { faster: 5, rival: 'relay' },
  },
  { workload: 'sweep', title: 'Sweep with nothing to do', core: { flat: ['sweep-10k', 'sweep'] } },
  { workload: 'heap', title: 'Heap per entity', core: { faster: 1, rival: 'relay' } },
  { workload: 'commit', title: 'Plain reducer: commit 1,000 in order', core: { faster: 1 } },
  { workload: 'revert', title: 'Plain reducer: revert after 10,000 actions', core: { faster: 5 } },
];

const long = [
  {
    workload: 'change-linked',
    title: 'Change a field, 100 watchers, data linked both ways',
    core: AS_FAST_AS_RELAY,
  },
  {
    workload: 'live-change',
    title: 'Change a row under a filtered, sorted list',
    core: { faster: 1 },
  },
  {
    workload: 'live-add-remove',
    title: 'Add or remove a row under a filtered, sorted list',
    core: { faster: 1 },
  },
  { workload: 'insert', title: 'Insert a row into a mounted list', core: { faster: 1 } },
  { workload: 'append', title: 'Append 100 rows to a mounted list', core: { faster: 1 } },
];

const entries = [
  {
    workload: 'entries-change',
    title: 'Change an entity that two of 1,000 entries show',
    core: { faster: 1 },
  },
  { workload: 'entries-refetch', title: 'Refetch one of 1,000 entries', core: NEAR_PLAIN_RTK },
  { workload: 'entry-refetch', title: 'Refetch an entry of 1,000 rows', core: NEAR_PLAIN_RTK },
  { workload: 'entry-patch', title: 'Patch one row of 10,000' },
];

const groups = { 'Nested data': nested, '100,000 rows': long, 'RTK Query': entries };

export const rows = Object.entries(groups).flatMap(([group, members]) =>
  members.map((row) => ({ ...row, group })),
);

// How much a figure may rise for ten times the size. Bigger data misses the CPU's caches more
// often, so the limits on time leave some room above 1× and 10×.
export const CONSTANT = 2;
const LINEAR = 15;
const SAME_PER_ITEM = 1.25;

export const growth = [
  ['Change a field: 10,000 → 100,000 entities', 'change-10k', 'change-100k', CONSTANT],
  ['Write 1,000 more: 10,000 → 100,000 entities', 'write-among-10k', 'write-among-100k', CONSTANT],
  ['Collect 1,000: 10,000 → 100,000 entities', 'collect-10k', 'collect', CONSTANT],
  ['Idle sweep: 10,000 → 100,000 entities', 'sweep-10k', 'sweep', CONSTANT],
  ['Repeated read: 1,000 → 10,000 entities', 'reread', 'reread-10k', CONSTANT],
  ['Change a field: 100 → 1,000 watchers', 'change-100k', 'change-1k-watchers', LINEAR],
  ['Change a field: 100 → 1,000 row selectors', 'change-100-rows', 'change-1k-rows', LINEAR],
  [
    'Change a field among 100,000: linked one way → both ways',
    'change-unlinked',
    'change-linked',
    CONSTANT,
  ],
  [
    'Write 10,000 children of one parent: without → with an inverse',
    'children-unlinked',
    'children-linked',
    5,
  ],
  ['A lease ends: 4,000 → 40,000 connected entities', 'lease-4k', 'lease-40k', CONSTANT],
  ['Move a row with `list`: beside 10 → 100 lists', 'move-10-lists', 'move-100-lists', LINEAR],
  [
    'Move a row with `list`: beside lists of 100 → 1,000',
    'move-10-lists',
    'move-long-lists',
    CONSTANT,
  ],
  ['Drain offline creates with `list`: 100 → 1,000', 'guesses-100', 'guesses-1k', 25],
  ['Drain offline creates into one list: 100 → 1,000', 'drain-100', 'drain-1k', 25],
  ['Queue and drain independent writes: 500 → 5,000', 'queue-500', 'queue-5k', LINEAR],
  ['Persist 1,000 queued writes: stored → written', 'stored-writes', 'persist-writes', 2],
  ['Persist 100,000 entities: all of them → 100 changes', 'stored-cache', 'persist-changes', 0.1],
  ['Transactions: 100 → 1,000 pending', 'transactions', 'transactions-1k', LINEAR],
  [
    'Write one more: 1,000 → 10,000 results',
    'write-among-1k-results',
    'write-among-10k-results',
    CONSTANT,
  ],
  ['Idle sweep: 1,000 → 10,000 held results', 'sweep-1k-results', 'sweep-10k-results', LINEAR],
  ['Plain reducer: 1,000 → 10,000 pending', 'commit', 'commit-10k', LINEAR],
  ['Plain reducer: 10,000 → 100,000 logged actions', 'revert', 'revert-100k', LINEAR],
  ['Heap per entity: 10,000 → 100,000', 'heap-10k', 'heap', SAME_PER_ITEM],
  ['Heap per watcher: 100 → 1,000', 'heap-100-watchers', 'heap-1k-watchers', SAME_PER_ITEM],
  ['Heap per pending write: 100 → 1,000', 'heap-100-pending', 'heap-1k-pending', SAME_PER_ITEM],
  ['Heap per result: 1,000 → 10,000', 'heap-1k-results', 'heap-10k-results', SAME_PER_ITEM],
  [
    'Heap per logged action: 10,000 → 100,000',
    'heap-10k-logged',
    'heap-100k-logged',
    SAME_PER_ITEM,
  ],
].map(([title, small, large, limit]) => ({ title, small, large, limit }));
