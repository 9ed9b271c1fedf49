import { GROWING, WITH_RECIPE } from './apis.js';
import { cellsOf, formOf } from './cells.js';
import { addedTo } from './values.js';

/**
 * The rule of `edits: 'local'`, cell by cell. A word is one field's value in one answer. Times are
 * step numbers, which the history notes on the plain store's requests: `began` and `ended`.
 */
export function createOracle({ originOf }, requests) {
  let words = [];
  let patches = [];
  const ageOf = (value) => originOf(value).age;
  const isOf = (entry) => (patch) =>
    patch.name === entry.name && (entry.name !== 'post' || patch.arg === entry.arg);

  /**
   * Whether a word replaces a patch made at step `at`. The rule leaves open whether mutations count
   * that are another api's or from before a reset, and which came first within a step. A word may
   * replace the patch if any reading says so, and must if all do.
   */
  function replaces({ request }, at, { path, key }, isUpsert) {
    const underWay = requests.filter((it) => it.isMutation && it.began <= at && !(it.ended <= at));
    const current = underWay.filter((it) => !it.forgottenBy);
    const verdicts = [underWay, current, current.filter((it) => it.path === path)].flatMap(
      (mutations) => {
        const newest = mutations.at(-1);
        const isAmong = mutations.includes(request);
        const isOwner = WITH_RECIPE.includes(newest?.name) ? request === newest : isAmong;
        const isAfter = mutations.every(({ ended }) => ended <= request.began);
        return [
          isOwner || (isAfter && request.began > at),
          (isUpsert ? isAmong : isOwner) || (isAfter && request.began >= at),
        ];
      },
    );
    const isOwn = request.key === key && request.ended > at;
    return { may: isOwn || verdicts.some(Boolean), must: verdicts.every(Boolean) };
  }

  /**
   * A query overtook this mutation at the server, and brought a value that was news to the client.
   * That looks just like an edit by someone else after the mutation, so either may show.
   */
  function isContested({ request, age, form }, all) {
    const known = all.filter(
      (it) => it.isBinding && it.form === form && it.request.ended < request.began,
    );
    const rivals = all.filter((it) => it.request.began > request.began && it.age < age);
    return rivals.some((rival) => !known.some((it) => it.age === rival.age));
  }

  /** Says what is wrong with the value that the enhanced store shows in a cell, if anything. */
  function faultOf(entry, { id, field, value: plain }, shown) {
    const origin = originOf(plain);
    // Plain RTK Query has undone a patch on the wrong row, so there is nothing to hold on to.
    if (origin.id !== id) return;

    const all = words.filter((it) => it.id === id && it.field === field);
    const heard = all.filter(
      (it) => it.forgottenBy !== entry.path && it.form.includes(formOf(plain)),
    );
    const own = patches.filter(
      (it) => isOf(entry)(it) && (it.id ?? id) === id && (it.field ?? field) === field,
    );
    const last = own.at(-1);
    // An undo may have changed nothing, so the patch before it may still stand.
    const since = Math.max(own.findLast((it) => !it.isUndo)?.at ?? 0, origin.typedAt ?? 0);
    const times = [since, ...own.map(({ at }) => at)].filter((at) => at > 0 && at >= since);
    const isUpsert = origin.typedAt && !own.some(({ at }) => at === origin.typedAt);
    const verdict = (word, at) => replaces(word, at, entry, isUpsert);
    const isPlain = JSON.stringify(shown) === JSON.stringify(plain);

    const due = heard.filter(
      (word) =>
        word.isBinding &&
        word.form === formOf(plain) &&
        !isContested(word, all) &&
        times.every((at) => verdict(word, at).must),
    );
    const seen = originOf(shown);
    if (!seen) return 'nobody wrote that';
    const isPatched = seen.typedAt || addedTo(shown);
    const missed = due.find((word) => (isPatched && times.length > 0) || word.age > seen.age);
    if (missed) return `${missed.request.name} has said ${JSON.stringify(missed.value)}`;

    if (addedTo(plain) && !addedTo(shown) && last && !last.isUndo) {
      // A next page brings back the earlier pages as they were when it was asked for.
      const isOverwritten = requests.some(
        ({ key, began, ended }) => key === entry.key && began < last.at && ended > last.at,
      );
      const isReplaced = heard.some((word) => verdict(word, last.at).may);
      if (!isOverwritten && !isReplaced) return 'the patch is lost';
    }
    if (isPlain) return;
    if (addedTo(shown) > addedTo(plain)) return 'a patch counts too often';
    if (seen === origin) return;

    if (seen.typedAt) return 'that patch is not in this entry';
    if (!heard.some(({ age }) => age === seen.age)) return 'no answer has given that in this form';
    if (!origin.typedAt) return seen.age > origin.age ? undefined : 'that is older';
    if (own.some(({ isUndo, at }) => isUndo && at > origin.typedAt)) return;
    const made = [origin.typedAt, ...own.map(({ at }) => at).filter((at) => at > origin.typedAt)];
    const isReplaced = heard.some(
      (word) => word.age <= seen.age && made.some((at) => verdict(word, at).may),
    );
    return isReplaced ? undefined : 'the patch is lost';
  }

  return {
    faultOf,
    notePatch: (patch) => void patches.push(patch),

    /** An answer that RTK Query threw away binds nobody, though it may show. */
    hear(request, data, isBinding) {
      for (const cell of cellsOf(data)) {
        if (request.name === 'dated' && cell.field === 'editedAt') continue;
        const { forgottenBy } = request;
        const [age, form] = [ageOf(cell.value), formOf(cell.value)];
        words.push({ ...cell, age, form, request, forgottenBy, isBinding });
      }
      if (isBinding && !GROWING.includes(request.name)) this.dropPatches(request);
    },

    dropPatches(entry) {
      patches = patches.filter((patch) => !isOf(entry)(patch));
    },

    /** What an api had heard or asked for before its reset must never show in it again. */
    reset(path) {
      const forget = (word) => (word.request.path === path ? { ...word, forgottenBy: path } : word);
      words = words.map((word) => ({ ...forget(word), isBinding: false }));
      for (const request of requests) if (request.path === path) request.forgottenBy = path;
    },
  };
}
