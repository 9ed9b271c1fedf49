import { useDispatch } from 'react-redux';
import { useGetUsersQuery } from '../api';
import { loggedIn } from '../session';

export function LoginPage() {
  const { data: users } = useGetUsersQuery();
  const dispatch = useDispatch();
  return (
    <section className="card">
      <h2>Who is gardening?</h2>
      <p className="row">
        {users?.map((user) => (
          <button key={user.id} onClick={() => dispatch(loggedIn(user))}>
            {user.name}
          </button>
        ))}
      </p>
    </section>
  );
}
