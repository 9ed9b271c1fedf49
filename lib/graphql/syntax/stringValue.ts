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

/** The value of a string, from its text with the quotes. Undefined if that is not valid. */
export function stringValue(quoted: string): string | undefined {
  try {
    // Beyond JSON, GraphQL has `\u{1F600}`, and lets a tab or a control character stand as it is.
    const json = quoted.replace(/\\u\{([\da-fA-F]+)\}|\\.|[^ -\uffff]/g, (part, code) => {
      if (!code && part[0] === '\\') return part;
      return JSON.stringify(code ? String.fromCodePoint(parseInt(code, 16)) : part).slice(1, -1);
    });
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}
