import { REACTIONS, type Post, type PostText, type Reaction } from '../model';
import { firstPosts, users } from './seed';

export type Body = Partial<PostText & { reaction: Reaction }>;

const ok = (body: unknown) => ({ status: 200, body });
const refusal = (status: number, message: string) => ({ status, body: { message } });

/** The posts, in memory. */
export function createRoutes() {
  const posts = firstPosts();

  return function route(method: string, url: URL, userId: unknown, body: Body) {
    if (url.pathname === '/users') return ok(users);
    const user = users.find(({ id }) => id === userId);
    if (!user) return refusal(401, 'Log in first.');

    const visible = ({ privateNote, ...post }: Post) =>
      post.author === user ? { ...post, privateNote } : post;
    const text = { title: String(body.title), content: String(body.content) };
    const [, collection, id, part] = url.pathname.split('/');
    if (collection !== 'posts') return refusal(404, 'There is no such path.');

    if (!id && method === 'GET') {
      const author = url.searchParams.get('author');
      return ok(posts.filter((post) => !author || post.author.id === author).map(visible));
    }
    if (!id) {
      const reactions = { like: 0, love: 0, wow: 0 };
      posts.unshift({ id: posts.length + 1, ...text, author: user, reactions });
      return ok(posts[0]);
    }

    const post = posts.find((it) => it.id === Number(id));
    if (!post) return refusal(404, 'There is no such post.');
    if (part === 'reactions') {
      if (post.author === user) return refusal(403, 'You cannot react to your own post.');
      if (!REACTIONS.includes(body.reaction!)) return refusal(400, 'There is no such reaction.');
      post.reactions[body.reaction!]++;
    } else if (method === 'PATCH') {
      if (post.author !== user) return refusal(403, 'Only its author can edit a post.');
      Object.assign(post, text);
    }
    return ok(visible(post));
  };
}
