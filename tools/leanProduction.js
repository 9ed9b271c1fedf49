import { readFile } from 'node:fs/promises';
import ts from 'typescript';

// The source explains each mistake in full. This build step puts those explanations, and the checks
// of options, behind NODE_ENV, so that an app's production bundle keeps only an error's code
// and the paths and values in its message.

const IN_DEVELOPMENT = 'process.env.NODE_ENV !== "production"';

/** Functions that make an error of their arguments, and variables that hold part of a message. */
const MAKES_ERROR =
  /^(\w+Error|(context\.)?fail|refuse|mismatch|tooLarge|bad[A-Z]\w+|createDefinition)$/;
const HOLDS_MESSAGE = /^(fix|problem|rule|expected|hint)$/;

/** A call of one of these is dropped where it is a whole statement, so it must have no other effect. */
const CHECKS_OPTIONS = /^check(\w*Options|Function|FunctionMaps|Guess|Locks|Plan|Signal)$/;

/** These are no mistakes: an app may show them to its users, so they stay whole. */
const FAILURES = new Set([
  ...['aborted', 'bad-answer', 'cancelled', 'dependency-failed', 'handed-over', 'http-status'],
  ...['network', 'offline', 'outcome-unknown', 'reset', 'storage-failed', 'timeout'],
  ...['socket-closed', 'storage-full', 'superseded', 'unexpected-page'],
]);

const isSum = (node) =>
  ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.PlusToken;

/** Splits text that is put together from literals and values into those two. */
function partsOf(node) {
  if (ts.isStringLiteralLike(node)) return [node.text];
  if (isSum(node)) return [...partsOf(node.left), ...partsOf(node.right)];
  if (!ts.isTemplateExpression(node)) return [node];
  const spans = node.templateSpans.flatMap((span) => [span.expression, span.literal.text]);
  return [node.head.text, ...spans];
}

const isText = (part) => typeof part === 'string';

const isProse = (parts) => /\w \w+ \w/.test(parts.map((it) => (isText(it) ? it : 'x')).join(''));

const makesError = (node) =>
  (ts.isCallExpression(node) || ts.isNewExpression(node)) &&
  MAKES_ERROR.test(node.expression.getText());

const isFailure = (node) => makesError(node) && FAILURES.has(node.arguments?.[0]?.text);

function startsMessage(node) {
  if (ts.isVariableDeclaration(node)) return HOLDS_MESSAGE.test(node.name.getText());
  if (ts.isBinaryExpression(node)) return HOLDS_MESSAGE.test(node.left.getText());
  return makesError(node);
}

const isOptionCheck = (node) =>
  ts.isExpressionStatement(node) &&
  ts.isCallExpression(node.expression) &&
  CHECKS_OPTIONS.test(node.expression.expression.getText());

/** The values of a message, each set apart unless it continues a path such as `Issue.title`. */
function brief(parts) {
  const pieces = parts.map((part, index) => {
    if (!isText(part)) return `\${${rewrite(part, true)}}`;
    if (index === 0 || index === parts.length - 1) return '';
    return part === '.' ? part : isText(parts[index - 1]) ? '' : '; ';
  });
  return `\`${pieces.join('')}\``;
}

function rewrite(node, isInMessage) {
  if (isOptionCheck(node)) return `{ if (${IN_DEVELOPMENT}) ${node.getText()} }`;
  if (isFailure(node)) return node.getText();
  const parts = isInMessage ? partsOf(node) : [];
  if (isProse(parts)) return `(${IN_DEVELOPMENT} ? ${node.getText()} : ${brief(parts)})`;

  const { text } = node.getSourceFile();
  let [output, end] = ['', node.getStart()];
  ts.forEachChild(node, (child) => {
    output += text.slice(end, child.getStart());
    output += rewrite(child, isInMessage || startsMessage(node));
    end = child.end;
  });
  return output + text.slice(end, node.end);
}

/** An esbuild plugin. The schema command and the test helpers reach no production bundle. */
export const leanProduction = {
  name: 'lean-production',
  setup(build) {
    build.onLoad({ filter: /\.ts$/ }, async ({ path }) => {
      if (/lib[\\/](cli|testing|devtools)[\\/]/.test(path)) return undefined;
      const source = ts.createSourceFile(path, await readFile(path, 'utf8'), 'Latest', true);
      return { contents: rewrite(source, false), loader: 'ts' };
    });
  },
};
