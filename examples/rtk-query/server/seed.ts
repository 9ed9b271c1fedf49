import type { Post, User } from '../model';

const ines = { id: 'ines', name: 'Ines Duarte' };
const ruben = { id: 'ruben', name: 'Ruben Okafor' };

export const users: User[] = [ines, ruben];

export const firstPosts = (): Post[] => [
  {
    id: 3,
    title: 'Garlic is in',
    content: 'Sixty cloves along the south fence. See you in July.',
    author: ruben,
    reactions: { like: 0, love: 2, wow: 0 },
  },
  {
    id: 2,
    title: 'Spare tomato seedlings',
    content: 'A dozen are waiting by the shed. Bring your own pots.',
    author: ines,
    reactions: { like: 0, love: 1, wow: 0 },
    privateNote: 'Keep the two best ones back.',
  },
  {
    id: 1,
    title: 'The pond has frogs',
    content: 'Three so far, and the slugs have noticed.',
    author: ruben,
    reactions: { like: 4, love: 1, wow: 3 },
  },
];
