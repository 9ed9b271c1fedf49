import { memo } from 'react';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { Provider } from 'react-redux';
import { legacy_createStore as createStore } from 'redux';
import { defineCache, withEntities } from 'redux-strata';
import { createHooks } from 'redux-strata/react';

const cache = defineCache({
  types: {
    Project: { links: { issues: ['Issue'] }, inverse: { issues: 'project' } },
    Issue: { links: { project: 'Project' } },
  },
});
const { useEntity } = createHooks(cache);
const store = createStore(withEntities(cache)((state = {}) => state));
let renders;

const Row = memo(function Row({ id }) {
  renders.rows++;
  const { title, project } = useEntity('Issue', id, { include: { project: true } });
  return <li>{`${project.name}: ${title}`}</li>;
});

function List() {
  renders.list++;
  return useEntity('Project', 1, { include: {} }).issues.map((id) => <Row key={id} id={id} />);
}

function countRenders(run) {
  renders = { list: 0, rows: 0 };
  flushSync(run);
  return renders;
}

export const merge = (entities) =>
  countRenders(() => store.dispatch(cache.actions.merge(entities)));

export const mount = () =>
  countRenders(() =>
    createRoot(document.body.appendChild(document.createElement('ul'))).render(
      <Provider store={store}>
        <List />
      </Provider>,
    ),
  );
