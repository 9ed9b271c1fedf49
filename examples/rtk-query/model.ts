export const REACTIONS = ['like', 'love', 'wow'] as const;
export type Reaction = (typeof REACTIONS)[number];

export interface User {
  id: string;
  name: string;
}

export interface Post {
  id: number;
  title: string;
  content: string;
  author: User;
  reactions: Record<Reaction, number>;
  /** The server tells this only to the post's author. */
  privateNote?: string;
}

export type PostText = Pick<Post, 'title' | 'content'>;
