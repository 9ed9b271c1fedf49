import { useMemo, useRef, useState, type ComponentType } from 'react';
import { describe, StrataError } from '../../common/errors';
import { checkFunction, checkOptions } from '../../common/options';
import type { Client, MutationPromise } from '../../graphql/client';
import { useClient } from '../graphql/useClient';
import { useStable } from '../useStable';
import { useLatest } from '../useLatest';
import { isMutation, Mutation } from './Mutation';
import { PROGRESS, type QueryProgress } from './queryProgress';
import { wrapComponent } from './wrapComponent';

type Handlers = Record<string, (...args: never[]) => { options: { mutationQL: unknown } }>;

type DataOf<Handler extends Handlers[string]> =
  ReturnType<Handler> extends Mutation<infer D, infer V> ? [D, V][0] : never;

/** What `DataHandlers` adds for each handler `x`: `x`, `xQueryProgress` and `xQueryResponse`. */
export type HandlerProps<H extends Handlers> = {
  [Name in keyof H]: (...args: Parameters<H[Name]>) => MutationPromise<DataOf<H[Name]>>;
} & { [Name in keyof H & string as `${Name}QueryProgress`]: QueryProgress } & {
  [Name in keyof H & string as `${Name}QueryResponse`]: DataOf<H[Name]> | undefined;
};

const report = (name: string, progress: QueryProgress, response?: unknown) => ({
  [`${name}QueryProgress`]: progress,
  [`${name}QueryResponse`]: response,
});

/** Makes a higher-order component that turns handlers into props which send mutations. */
export function DataHandlers<Own extends object, H extends Handlers>(options: {
  mapMutationsToProps(props: Own): H;
}): (component: ComponentType<Own & HandlerProps<H>>) => ComponentType<Own> {
  checkOptions(options, 'DataHandlers()', ['mapMutationsToProps']);
  checkFunction(options.mapMutationsToProps, 'mapMutationsToProps');

  return wrapComponent('DataHandlers', function useHandlerProps(props: Own) {
    const client = useClient();
    const handlers = options.mapMutationsToProps(props);
    const names = useStable(Object.keys(handlers));
    const latest = useLatest<Handlers>(handlers);
    const latestCalls = useRef(new Map<string, unknown>());
    const [reports, setReports] = useState({});

    const initial = useMemo(() => {
      function call(name: string, ...args: never[]) {
        const tell = (progress: QueryProgress, response?: unknown) =>
          setReports((others) => ({ ...others, ...report(name, progress, response) }));
        const sent = send(client, name, latest.current[name]?.(...args));
        latestCalls.current.set(name, sent);
        tell(PROGRESS.loading);
        void sent.then(({ data, error }) => {
          if (latestCalls.current.get(name) !== sent) return;
          tell(error ? PROGRESS.error : PROGRESS.complete, data);
        });
        return sent;
      }
      const propsOf = (name: string) => ({
        [name]: call.bind(null, name),
        ...report(name, PROGRESS.idle),
      });
      return Object.assign({}, ...names.map(propsOf)) as object;
    }, [client, latest, names]);

    return { ...initial, ...reports };
  });
}

function send(client: Client, name: string, mutation: unknown): MutationPromise {
  if (!isMutation(mutation)) {
    throw new StrataError(
      'bad-option',
      `the handler "${name}" must return a Mutation, but returned ${describe(mutation)}. ` +
        'Return new Mutation({ mutationQL, variables }).',
    );
  }
  const { mutationQL, onCompleted, onError, ...options } = mutation.options;
  const sent = client.mutate(mutationQL, options);
  void sent.then(({ data, error }) => (error ? onError?.(error) : onCompleted?.(data!)));
  return sent;
}
