import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { Provider } from 'react-redux';
import { App } from './components/App';

const isEnhanced = new URLSearchParams(location.search).has('enhanced');
const { store } = await (isEnhanced ? import('./stores/enhanced') : import('./stores/plain'));

createRoot(document.getElementById('root')!).render(
  <StrictMode>
    <Provider store={store}>
      <App />
    </Provider>
    <footer>
      {isEnhanced ? 'RTK Query with redux-strata. ' : 'Plain RTK Query, with the advisor. '}
      <a href={isEnhanced ? '/' : '/?enhanced'}>Switch stores</a>
    </footer>
  </StrictMode>,
);
