import { useAddPostMutation, useGetPostsQuery } from '../api';
import { PostCard } from './PostCard';
import { PostForm } from './PostForm';

export function HomePage() {
  const { data: posts } = useGetPostsQuery();
  const [addPost] = useAddPostMutation();
  return (
    <>
      <PostForm action="Post" onSave={(text) => addPost(text).unwrap()} />
      {posts?.map((post) => <PostCard key={post.id} post={post} />) ?? <p>Loading…</p>}
    </>
  );
}
