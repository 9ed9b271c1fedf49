import { StrataError } from '../../common/errors';
import { checkFunction, checkOptions, checkSignal } from '../../common/options';
import type { Definition } from '../../entities/definition/definition';
import type { Load } from '../../entities/loadAction';
import { checkPlan, planOf } from '../../entities/read/view';
import { checkResultKey, checkResultTtl } from '../../entities/write/results';
import { checkSettings, SETTINGS } from '../delivery/settings';

const OPTIONS = 'key request shape force append ttl transform paging more signal include name';

/** Returns the key of the load's result. */
export function checkLoad(definition: Definition, { reader, ...options }: Load): string {
  checkOptions(options, 'load()', [...OPTIONS.split(' '), ...SETTINGS]);
  checkSettings(options);
  const { transform, shape, paging, more, signal } = options;
  const key = checkResultKey(options.key);
  checkResultTtl(options);
  if (transform !== undefined) checkFunction(transform, 'transform');
  const plan = planOf(options.include);
  if (shape !== undefined) checkPlan(definition, plan, definition.slotOf(shape).names);
  if (more && !paging) {
    throw new StrataError(
      'bad-option',
      `result "${options.key}" has no pages. Give its endpoint nextPage, or its load paging.`,
    );
  }
  if (paging !== undefined) {
    checkOptions(paging, 'paging', ['next', 'request']);
    checkFunction(paging.next, 'paging.next');
    checkFunction(paging.request, 'paging.request');
  }
  checkSignal(signal);
  return key;
}
