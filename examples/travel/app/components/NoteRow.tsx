import { useState, type KeyboardEvent } from 'react';
import { LONGEST_NOTE, type Note } from '../../model';
import { api } from '../api';
import { usePending, useWrite } from '../cache';

export function NoteRow({ note: { id, text } }: { note: Pick<Note, 'id' | 'text'> }) {
  const [draft, setDraft] = useState<string>();
  const [edit] = useWrite(api.editNote);
  const [remove] = useWrite(api.deleteNote);
  const pending = usePending('Note', id);

  function save() {
    if (draft?.trim() && draft !== text) void edit({ id, text: draft });
    setDraft(undefined);
  }

  function saveOnEnter(event: KeyboardEvent) {
    if (event.key !== 'Enter' || event.nativeEvent.isComposing) return;
    event.preventDefault();
    save();
  }

  return (
    <li aria-busy={pending}>
      <textarea
        aria-label="Note"
        rows={1}
        maxLength={LONGEST_NOTE}
        value={draft ?? text}
        onChange={(event) => setDraft(event.target.value)}
        onKeyDown={saveOnEnter}
        onBlur={save}
      />
      <button aria-label="Delete note" onClick={() => remove(id)}>
        ×
      </button>
    </li>
  );
}
