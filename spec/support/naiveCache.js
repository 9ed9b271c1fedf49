// The rules of the cache, written the slow and obvious way and sharing no code with it: copy
// everything, replay every pending write, and mark and sweep the whole graph.

export const KEEP_UNUSED = 200;

export const modelTypes = {
  User: {},
  Issue: { links: { author: 'User', related: ['Issue'] }, ttl: 100, fieldTtl: { votes: 30 } },
};

const isResult = (key) => key.startsWith('result ');
const lifetime = (key, field) =>
  !key.startsWith('Issue') || field === 'id' ? Infinity : field === 'votes' ? 30 : 100;
const targetsOf = (row) => [row?.author, row?.related, row?.list].flat().filter(Boolean);

export const emptyModel = () => ({
  step: 0,
  now: 0,
  /** By key: `{ row, written }`, or `{ row: null, deleted }`. */
  records: new Map(),
  /** By key: when its grace period began. Null is the next sweep. */
  graces: new Map(),
  invalidated: new Map(),
  pending: [],
  held: [],
});

/** Takes away a deleted entity, and the links to it. */
function forget(records, key) {
  records.delete(key);
  for (const { row } of records.values()) {
    if (row?.author === key) row.author = null;
    for (const field of ['related', 'list']) {
      if (row?.[field]) row[field] = row[field].filter((item) => item !== key);
    }
  }
}

/** Applies one write to `model`, and returns the keys that it looked at. */
function write(model, op, began = Infinity) {
  const { records, graces, step } = model;
  const used = new Set();
  const rowOf = (key) => (used.add(key), records.get(key)?.row);
  const spare = (...keys) => keys.forEach((key) => graces.set(key, null));

  function setFields(key, fields) {
    if (!records.has(key)) records.set(key, { row: {}, written: {} });
    const { row, written } = records.get(key);
    for (const [field, value] of Object.entries(fields)) {
      const kept = targetsOf({ [field]: value });
      spare(...targetsOf({ [field]: row[field] }).filter((target) => !kept.includes(target)));
      row[field] = value;
      written[field] = { step, at: null };
    }
  }

  function put(type, entity) {
    const key = `${type} ${entity.id}`;
    if (rowOf(key) === null && records.get(key).deleted < began) forget(records, key);
    const fields = { ...entity };
    if (entity.author) fields.author = put('User', entity.author);
    if (entity.related) fields.related = entity.related.map((issue) => put('Issue', issue));
    if (rowOf(key) === null) spare(...targetsOf(fields));
    else setFields(key, fields);
    return key;
  }

  const target = `${op.type ?? 'Issue'} ${op.id}`;
  const result = `result ${op.key}`;
  if (op.kind === 'merge') spare(put(op.type, op.entity));
  if (op.kind === 'vote' && rowOf(target)) {
    spare(put('Issue', { id: op.id, votes: (rowOf(target).votes ?? 0) + 1 }));
  }
  if (op.kind === 'receive') {
    setFields(result, { list: op.issues.map((issue) => put('Issue', issue)) });
    used.add(result);
    spare(result);
  }
  if (op.kind === 'remove') {
    spare(target, ...targetsOf(rowOf(target)));
    records.set(target, { row: null, deleted: Math.min(step, began) });
  }
  if (op.kind === 'prepend' || op.kind === 'detach') {
    used.add(target);
    const row = rowOf(result);
    if (row) spare(result);
    if (row && row.list.includes(target) === (op.kind === 'detach')) {
      if (op.kind === 'detach') spare(target);
      row.list =
        op.kind === 'detach' ? row.list.filter((it) => it !== target) : [target, ...row.list];
    }
  }
  return used;
}

/** The confirmed data with every pending write replayed over it. */
function withGuesses(model) {
  const copy = structuredClone(model);
  const used = model.pending.flatMap(({ op, began }) => {
    copy.step = began;
    return [...write(copy, op, began)];
  });
  return { records: copy.records, used };
}

function reach(records, roots) {
  const found = new Set(roots);
  for (const key of found) targetsOf(records.get(key)?.row).forEach((it) => found.add(it));
  return found;
}

function sweep(model, { wait, held: names }) {
  const { records, graces } = model;
  const now = (model.now += wait);
  const held = [...names.map((name) => `result ${name}`), ...withGuesses(model).used];
  for (const key of model.held) if (!held.includes(key)) graces.set(key, now);
  model.held = held;

  for (const { written = {} } of records.values()) {
    for (const time of Object.values(written)) time.at ??= now;
  }
  for (const [key, since] of graces) {
    if (since === null) graces.set(key, now);
    else if (since + KEEP_UNUSED <= now) {
      graces.delete(key);
      if (records.get(key)?.row === null && !held.includes(key)) forget(records, key);
    }
  }
  const alive = reach(records, [...held, ...graces.keys()]);
  for (const key of records.keys()) if (!alive.has(key)) records.delete(key);
}

export function stepModel(before, op) {
  const model = structuredClone(before);
  model.step++;
  if (op.kind === 'sweep') sweep(model, op);
  else if (op.kind === 'invalidate') model.invalidated.set(op.name, model.step);
  else if (op.kind === 'begin') model.pending.push({ id: op.id, op: op.guess, began: model.step });
  else if (op.kind === 'commit' || op.kind === 'revert') {
    const settled = model.pending.filter(({ id }) => id === op.id);
    model.pending = model.pending.filter(({ id }) => id !== op.id);
    if (op.kind === 'commit') for (const { op, began } of settled) write(model, op, began);
    if (op.answer) write(model, op.answer);
  } else write(model, op);
  return model;
}

/** Whether a pending write brings back a deleted entity. */
export function isReviving(model) {
  return model.pending.some((_, count) => {
    const [before, after] = [count, count + 1].map(
      (end) => withGuesses({ ...model, pending: model.pending.slice(0, end) }).records,
    );
    return [...before].some(([key, { row }]) => row === null && after.get(key).row);
  });
}

function isStale({ records, invalidated, now }, key) {
  const fetched = records.get(key).written.list;
  const since = (step, ...names) => names.some((name) => invalidated.get(name) > step);
  if (since(fetched.step, key, 'Issue')) return true;
  return [...reach(records, [key])].slice(1).some((reached) =>
    Object.entries(records.get(reached)?.written ?? {}).some(([field, { step, at }]) => {
      const newest = Math.max(at ?? Infinity, fetched.at ?? Infinity);
      return (
        since(Math.max(step, fetched.step), reached, reached.split(' ')[0]) ||
        newest + lifetime(reached, field) <= now
      );
    }),
  );
}

/** What a user should see of each record, with links as keys. */
export function viewModel(model) {
  const { records } = withGuesses(model);
  const exists = (key) => !!records.get(key)?.row;
  const view = {};
  for (const [key, { row }] of records) {
    if (!row) continue;
    view[key] = { ...row };
    if (row.author && !exists(row.author)) view[key].author = null;
    if (row.related) view[key].related = row.related.filter(exists);
    if (row.list) view[key].list = row.list.filter(exists);
    if (isResult(key) && model.pending.length === 0) view[key].stale = isStale(model, key);
  }
  return view;
}
