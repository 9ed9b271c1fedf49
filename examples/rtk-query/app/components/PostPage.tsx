import { useSelector } from 'react-redux';
import { useEditPostMutation, useGetPostQuery } from '../api';
import { selectUser } from '../session';
import { PostCard } from './PostCard';
import { PostForm } from './PostForm';

export function PostPage({ id }: { id: number }) {
  const { data: post, isError } = useGetPostQuery(id);
  const [editPost] = useEditPostMutation();
  const user = useSelector(selectUser);
  if (!post) return <p>{isError ? 'This post could not be loaded.' : 'Loading…'}</p>;
  return (
    <>
      <a href="#/">All posts</a>
      <PostCard post={post} />
      {post.author.id === user?.id && (
        <PostForm action="Save" text={post} onSave={(text) => editPost({ id, ...text }).unwrap()} />
      )}
    </>
  );
}
