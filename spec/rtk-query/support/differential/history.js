import { deepStrictEqual } from 'node:assert';
import { vi } from 'vitest';
import { settle } from '../heldRequests.js';
import { cellsOf, outlineOf } from './cells.js';
import { createNetwork } from './network.js';
import { createOracle } from './oracle.js';
import { createServer } from './server.js';
import { defineSteps } from './steps.js';
import { createStore } from './store.js';
import { createValues } from './values.js';

const sentBy = ({ requests }) => requests.map(({ name, calls }) => [name, calls]);
const mutationsOf = ({ getState }) =>
  Object.values(getState().blog.mutations).map(({ status, data }) => [status, data]);

/** Throws if the enhanced store breaks the rule. Gives the number of cells in which it is newer. */
function compare(plain, enhanced, oracle) {
  const [expected, actual] = [plain.entries(), enhanced.entries()];
  const outline = (entry) => ({ ...entry, data: outlineOf(entry.data) });
  deepStrictEqual(sentBy(enhanced), sentBy(plain));
  deepStrictEqual(mutationsOf(enhanced), mutationsOf(plain));
  deepStrictEqual(actual.map(outline), expected.map(outline));

  let newer = 0;
  expected.forEach((entry, index) => {
    const cells = cellsOf(actual[index].data);
    cellsOf(entry.data).forEach((cell, at) => {
      const [was, is] = [cell, cells[at]].map(({ value }) => JSON.stringify(value));
      const fault = oracle.faultOf(entry, cell, cells[at].value);
      const place = `${entry.key} shows ${is} as ${cell.field} of ${cell.id}`;
      if (fault) throw new Error(`${place}, and plain ${was}: ${fault}`);
      if (was !== is) newer++;
    });
  });
  return newer;
}

/** Runs the steps on a plain store and on one that `join` enhances, and compares after each. */
export async function runHistory(steps, join) {
  let time = 0;
  const now = () => time;
  vi.spyOn(Date, 'now').mockImplementation(() => 1e12 + time * 1000);

  const values = createValues();
  const server = createServer(values);
  const plain = createStore({ onPatch: (patch) => oracle.notePatch({ ...patch, at: time }) });
  const enhanced = createStore({ join });
  const oracle = createOracle(values, plain.requests);
  const both = (act) => ([plain, enhanced].forEach(act), settle());
  const world = { plain, both, server, oracle, now };
  const network = createNetwork(world);
  const typed = (id, field) => values.make(id, field, time);
  const kinds = defineSteps({ ...world, network, typed });

  const lines = [];
  let newer = 0;
  try {
    for (const step of steps) {
      time++;
      const line = await kinds[step.kind](step);
      if (line) lines.push(`${time}. ${line}`);
      await settle();
      network.takeNew(step);
      newer += compare(plain, enhanced, oracle);
    }
  } catch (error) {
    throw new Error([error.message, ...lines].join('\n  '), { cause: error });
  }
  return newer;
}
