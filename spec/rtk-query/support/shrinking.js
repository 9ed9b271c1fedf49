/** Picks an open request to answer. The step keeps to its choice when others are left out. */
export function requestFor(step, open) {
  const { cause, name } = (step.choice ??= open[step.index % open.length] ?? {});
  return open.find((request) => request.cause === cause && request.name === name);
}

/** Leaves out every step that the failure does not need. */
async function shrink(steps, failureOf) {
  let kept = steps;
  for (const step of [...steps].reverse()) {
    const fewer = kept.filter((other) => other !== step);
    if (await failureOf(fewer)) kept = fewer;
  }
  return kept.length < steps.length ? shrink(kept, failureOf) : kept;
}

let shrinksLeft = 40;

/** Runs a history. The first few that fail are cut down, which takes too long to do for all. */
export async function runShrinking(steps, run) {
  const failureOf = (some) =>
    run(some).then(
      () => undefined,
      (error) => error,
    );
  try {
    return await run(steps);
  } catch (error) {
    throw shrinksLeft-- > 0 ? await failureOf(await shrink(steps, failureOf)) : error;
  }
}
