// Pasted from the advisor's report.
export const types = {
  User: {},
  Post: { links: { author: 'User' } },
} as const;

export const shapes = {
  getUsers: ['User'],
  getPosts: ['Post'],
  getPost: 'Post',
  getPostsBy: ['Post'],
  addReaction: 'Post',
  editPost: 'Post',
  addPost: 'Post',
} as const;
