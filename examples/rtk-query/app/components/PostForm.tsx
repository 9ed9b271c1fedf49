import { useActionState } from 'react';
import type { PostText } from '../../model';

type Props = { action: string; text?: PostText; onSave(text: PostText): Promise<unknown> };

export function PostForm({ action, text, onSave }: Props) {
  const [hasFailed, submit, isSaving] = useActionState(
    (_: boolean, form: FormData) =>
      onSave(Object.fromEntries(form) as PostText).then(
        () => false,
        () => true,
      ),
    false,
  );
  return (
    <form className="card" action={submit}>
      <input
        name="title"
        aria-label="Title"
        placeholder="Title"
        defaultValue={text?.title}
        required
      />
      <textarea
        name="content"
        aria-label="Content"
        placeholder="What is growing?"
        defaultValue={text?.content}
      />
      <p className="row">
        <button disabled={isSaving}>{action}</button>
        {hasFailed && <span role="alert">That was not saved.</span>}
      </p>
    </form>
  );
}
