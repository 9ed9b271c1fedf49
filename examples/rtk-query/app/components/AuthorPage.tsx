import { useGetPostsByQuery, useGetUsersQuery } from '../api';
import { PostCard } from './PostCard';

export function AuthorPage({ id }: { id: string }) {
  const author = useGetUsersQuery().data?.find((user) => user.id === id);
  const { data: posts } = useGetPostsByQuery(id);
  return (
    <>
      <h2>Posts by {author?.name}</h2>
      {posts?.map((post) => <PostCard key={post.id} post={post} />) ?? <p>Loading…</p>}
    </>
  );
}
