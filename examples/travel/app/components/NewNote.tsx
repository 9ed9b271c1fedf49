import { useState, type SyntheticEvent } from 'react';
import { LONGEST_NOTE } from '../../model';
import { api } from '../api';
import { useWrite } from '../cache';

export function NewNote({ country }: { country: string }) {
  const [text, setText] = useState('');
  const [add] = useWrite(api.addNote);

  function submit(event: SyntheticEvent) {
    event.preventDefault();
    if (text.trim()) void add({ country, text });
    setText('');
  }

  return (
    <form onSubmit={submit}>
      <input
        aria-label="Add a note"
        placeholder="+  Add a note"
        maxLength={LONGEST_NOTE}
        value={text}
        onChange={(event) => setText(event.target.value)}
      />
    </form>
  );
}
