import { useSyncExternalStore } from 'react';
import { useDispatch, useSelector } from 'react-redux';
import { api } from '../api';
import { loggedOut, selectUser } from '../session';
import { AuthorPage } from './AuthorPage';
import { HomePage } from './HomePage';
import { LoginPage } from './LoginPage';
import { PostPage } from './PostPage';

function onHashChange(listener: () => void) {
  addEventListener('hashchange', listener);
  return () => removeEventListener('hashchange', listener);
}

function Page() {
  const [, kind, id = ''] = useSyncExternalStore(onHashChange, () => location.hash).split('/');
  if (kind === 'posts') return <PostPage key={id} id={Number(id)} />;
  return kind === 'authors' ? <AuthorPage key={id} id={id} /> : <HomePage />;
}

export function App() {
  const user = useSelector(selectUser);
  const dispatch = useDispatch();

  function logOut() {
    dispatch(loggedOut());
    dispatch(api.util.resetApiState());
    location.hash = '/';
  }

  return (
    <>
      <header>
        <h1>
          <a href="#/">Allotment</a>
        </h1>
        {user && (
          <p>
            {user.name} <button onClick={logOut}>Log out</button>
          </p>
        )}
      </header>
      <main>{user ? <Page /> : <LoginPage />}</main>
    </>
  );
}
