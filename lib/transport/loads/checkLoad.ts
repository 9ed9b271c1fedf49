import { StrataError } from '../../common/errors';
import { checkFunction, checkOptions, checkSignal } from '../../common/options';
import { checkRefetchOptions, REFETCH_OPTIONS } from '../../common/refetchOptions';
import type { Load } from '../../features/requests/loadAction';
import type { Definition } from '../../kernel/definition/definition';
import { checkPlan, planOf } from '../../kernel/read/view';
import { checkResultKey, checkResultTtl } from '../../kernel/write/results';
import { checkSettings, SETTINGS } from '../delivery/settings';
import { pageLoaderOf } from './context';

const OPTIONS = 'key request shape force append ttl transform paging more signal include name';

/** Returns the key of the load's result. */
export function checkLoad(definition: Definition, load: Load): string {
  checkLoadOptions(definition, load);
  const key = checkResultKey(load.key);
  checkResultTtl(load);
  return key;
}

function checkLoadOptions(definition: Definition, { mount, ...options }: Load): void {
  checkOptions(options, 'load()', [...OPTIONS.split(' '), ...SETTINGS, ...REFETCH_OPTIONS]);
  checkRefetchOptions(options);
  checkSettings(options);
  const { transform, shape, paging, more, signal } = options;
  if (transform !== undefined) checkFunction(transform, 'transform');
  const plan = planOf(definition, options.include);
  const slot = shape === undefined ? undefined : definition.slotOf(shape);
  if (process.env.NODE_ENV !== 'production' && slot) checkPlan(definition, plan, slot.names);
  if (more && !paging) {
    throw new StrataError(
      'bad-option',
      `result "${options.key}" has no pages. Give its endpoint nextPage, or its load paging.`,
    );
  }
  if (paging !== undefined) pageLoaderOf({ definition })!.checkPaging(paging, 'paging');
  checkSignal(signal);
}
