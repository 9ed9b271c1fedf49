const VERBS = /^(get|fetch|list|load|find|search|read|query|retrieve|show)$/;
/** These are verbs only when they stand alone, unlike in `getView` or `getOpenOrders`. */
const LONE_VERBS = /^(browse|index|lookup|open|select|view)$/;
const QUALIFIERS = /^(by|for|of|with|in|from|to|on)$/;
const FILLERS =
  /^(all|new|my|one|single|current|list|detail|summary|page|paginated|infinite|query|data|id)$/;

/** Names that say where something is kept, and not what it is. */
const VAGUE =
  /^(|Item|Result|Row|Record|Entity|Entry|Edge|Node|Doc|Hit|Content|Payload|Value|Response|Feed|Timeline|Me)$/;

const PEOPLE = /(User|Author|Owner|Creator|Assignee|Reporter|Sender|Member|Profile|Viewer)$/;

const wordsOf = (name: string): string[] =>
  (name.match(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+/g) ?? []).map((word) => word.toLowerCase());

function singular(word: string): string {
  if (/(ss|us|is|news|series)$/.test(word)) return word;
  if (/(movie|cookie)s$/.test(word)) return word.slice(0, -1);
  return word
    .replace(/^people$/, 'person')
    .replace(/^children$/, 'child')
    .replace(/ies$/, 'y')
    .replace(/(ss|x|ch|sh|status)es$|s$/, '$1');
}

function toNoun(words: string[]): string {
  const end = words.findIndex((word) => QUALIFIERS.test(word));
  return words
    .slice(0, end < 0 ? undefined : end)
    .filter((word) => !FILLERS.test(word) && !FILLERS.test(singular(word)))
    .map((word, at, all) => (at === all.length - 1 ? singular(word) : word))
    .map((word) => word.charAt(0).toUpperCase() + word.slice(1))
    .join('');
}

/** A field's or a tag's name as that of a type: `blog_posts` gives `BlogPost`. */
export const nounOf = (name: string): string => toNoun(wordsOf(name));

/** `getPostsByUser`, `postsList` and `likePost` all give `Post`. */
export function nounOfEndpoint(name: string, isMutation: boolean): string {
  if (LONE_VERBS.test(name)) return '';
  const words = wordsOf(name);
  // Generated clients put the verb last, as in `postsCreate`.
  const rest = words.filter(
    (it) => !VERBS.test(it) && !/^(create|update|partial|destroy)$/.test(it),
  );
  // In `commentOnPost`, the verb names the answer.
  const hasVerb = isMutation && rest.length === words.length && words[1] !== 'on';
  return toNoun(hasVerb ? rest.slice(1) : rest);
}

export const isVague = (noun: string): boolean => VAGUE.test(noun);

/** Whether two names may well mean one thing, as `Author` and `User` do. */
export const areKin = (a: string, b: string): boolean =>
  (a === b && !isVague(a)) || (PEOPLE.test(a) && PEOPLE.test(b));

/** Whether a field such as `postId` or `post_id` holds the id of what `noun` names. */
export function pointsTo(field: string, noun: string): boolean {
  const [, owner] = /^(.+?)(?:Id|ID|_id|Uuid|_uuid)$/.exec(field) ?? [];
  return !!owner && !!nounOf(owner) && noun.endsWith(nounOf(owner));
}
