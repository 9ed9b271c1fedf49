const indentOf = (line: string) => line.search(/[^ \t]/);

/** The value of a block string, from the text between its quotes, as the GraphQL spec defines it. */
export function blockStringValue(raw: string): string {
  const lines = raw.replaceAll('\\"""', '"""').split(/\r\n|[\n\r]/);
  const filled = lines.flatMap((line, index) => (indentOf(line) < 0 ? [] : index));
  // The first line begins at the quotes, so it has no indentation.
  const indent = filled.reduce(
    (least, index) => (index > 0 ? Math.min(least, indentOf(lines[index]!)) : least),
    Infinity,
  );
  return lines
    .map((line, index) => (index > 0 ? line.slice(indent) : line))
    .slice(filled[0], (filled.at(-1) ?? -1) + 1)
    .join('\n');
}
