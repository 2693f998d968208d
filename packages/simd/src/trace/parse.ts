import { type Expression, type Function as FunctionNode, getLineInfo, parse } from 'acorn';
import { MAX_SOURCE_LENGTH } from '../limits.js';
import { Refusal } from '../refusal.js';

/** A function's syntax tree. */
export interface Parsed {
  readonly tree: FunctionNode;
  /** The `line:column` in the function's own text, both from 1, of a position in the tree. */
  place(position: number): string;
}

export function isNative(fn: unknown): boolean {
  return typeof fn === 'function' && /\{\s*\[native code\]\s*\}\s*$/.test(Function.prototype.toString.call(fn));
}

function parseWrapped(text: string, before: string, after: string): Parsed | undefined {
  let expression: Expression;
  try {
    const [statement] = parse(before + text + after, { ecmaVersion: 'latest', allowImportExportEverywhere: true }).body;
    if (statement.type !== 'ExpressionStatement') return undefined;
    expression = statement.expression;
  } catch {
    return undefined;
  }
  const method = expression.type === 'ObjectExpression' ? expression.properties[0] : undefined;
  const tree = method?.type === 'Property' ? method.value : expression;
  if (tree.type !== 'ArrowFunctionExpression' && tree.type !== 'FunctionExpression') return undefined;
  const place = (position: number): string => {
    const { line, column } = getLineInfo(text, position - before.length);
    return `${line}:${column + 1}`;
  };
  return { tree, place };
}

export function parseFunction(fn: (...args: never[]) => void): Parsed {
  const text = Function.prototype.toString.call(fn);
  if (text.length > MAX_SOURCE_LENGTH) throw new Refusal(`is too long: over ${MAX_SOURCE_LENGTH} characters`);
  if (isNative(fn)) throw new Refusal('is bound, native or a proxy, so its source cannot be read');
  // A method's text is an expression only inside an object literal.
  const parsed = parseWrapped(text, '(', ')') ?? parseWrapped(text, '({', '})');
  if (!parsed) throw new Refusal('cannot be parsed on its own: it is nested too deeply, or needs its class');
  if (parsed.tree.async || parsed.tree.generator) throw new Refusal(parsed.tree.async ? 'is async' : 'is a generator');
  return parsed;
}
