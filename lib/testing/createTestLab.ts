import { introspectionFromSchema } from 'graphql';
import { createContext, createElement, useContext, useState, type ComponentType } from 'react';
import { Provider } from 'react-redux';
import { applyMiddleware, legacy_createStore as createStore } from 'redux';
import { checkFunction, checkOptions } from '../common/options';
import type { Cache } from '../core/cache';
import { createClient } from '../graphql/createClient';
import { defineGraphQLCache } from '../graphql/defineGraphQLCache';
import { transformSchema } from '../graphql/schema/transformSchema';
import { withEntities } from '../kernel/withEntities';
import { transportMiddleware } from '../presets/transportMiddleware';
import { schemaTransport, type SchemaTransportOptions } from './schemaTransport';
import { useReports, type Listeners } from './useReports';

export interface LabOptions<Entities> extends SchemaTransportOptions {
  /** The app's own GraphQL cache. The default is one made from `schema`, with no options. */
  cache?: Cache<Entities>;
}

/** The lab's own props. The rest go to the higher-order component. */
export type LabProps<Own, Inner> = Own & Listeners<Inner>;

/** Gives a component that mounts `hoc` on a store of its own, and reports the props it passes. */
export function createTestLab<Own extends object, Inner extends object, Entities>(
  hoc: (component: ComponentType<Inner>) => ComponentType<Own>,
  options: LabOptions<Entities>,
): ComponentType<LabProps<Own, Inner>> {
  checkFunction(hoc, 'the first argument of createTestLab()');
  checkOptions(options, 'createTestLab()', ['schema', 'rootValue', 'context', 'cache']);
  const { cache: given, ...server } = options;
  const httpTransport = schemaTransport(server);
  const cache =
    (given as Cache | undefined) ??
    defineGraphQLCache({ schema: transformSchema(introspectionFromSchema(server.schema)) });

  function createLabStore() {
    const reducer = withEntities(cache)((state: object = {}) => state);
    const store = createStore(reducer, applyMiddleware(transportMiddleware()));
    createClient({ store, cache, httpTransport });
    return store;
  }

  // The listeners go round `hoc`, which may drop the props that it does not know.
  const ListenersContext = createContext<Listeners<Inner>>({});
  const Subject = hoc(function Probe(props: Inner) {
    useReports(props, useContext(ListenersContext));
    return null;
  });

  return function TestLab(props) {
    const { onMount, onSuccess, onError, onResolve, watchedProps, onPropChange, ...own } = props;
    const [store] = useState(createLabStore);
    const subject = createElement(Subject, own as Own);
    const children = createElement(ListenersContext.Provider, { value: props }, subject);
    return createElement(Provider, { store, children });
  };
}
