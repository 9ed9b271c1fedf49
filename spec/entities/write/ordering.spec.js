import fc from 'fast-check';
import { expect, it } from 'vitest';
import { liveTracker } from '../../support/tracker';

const request = fc.record({
  fields: fc.subarray(['title', 'body', 'author']),
  value: fc.nat(2),
  arrival: fc.nat(9),
  isPush: fc.nat(3).map((n) => n === 3),
});

const issueOf = ({ fields, value }) => ({
  id: 1,
  ...Object.fromEntries(fields.map((name) => [name, name === 'author' ? { id: value } : value])),
});

it('gives each field to the request that began last, in any order of arrival', async () => {
  const property = fc.asyncProperty(fc.array(request, { minLength: 1 }), async (requests) => {
    const app = liveTracker();
    requests.forEach((each, index) => {
      if (each.isPush) app.merge({ Issue: issueOf(each) });
      else app.load({ key: `${index}`, shape: 'Issue', request: each });
    });
    const byArrival = app.calls.toSorted((a, b) => a.request.arrival - b.request.arrival);
    for (const call of byArrival) await call.answer(issueOf(call.request));
    expect(app.entity('Issue', 1)).toEqual(Object.assign({}, ...requests.map(issueOf)));
  });
  await fc.assert(property, { seed: 4, numRuns: 300 });
});
