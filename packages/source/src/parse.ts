import { type ClassExpression, type Function as FunctionNode, getLineInfo, parse } from 'acorn';
import { textOf } from '../../core/src/internal.js';

/** Classes are allowed more, because all of one is parsed to reach its constructor. */
const MAX_FUNCTION_LENGTH: number = 32_768;
const MAX_CLASS_LENGTH = 262_144;

/** The syntax tree of a function's or a class's own text. */
export interface Parsed {
  readonly tree: FunctionNode | ClassExpression;
  /** The `line:column` in that text, both from 1, of a position in the tree. */
  place(position: number): string;
}

/** True also of a bound function and of a proxy. */
export function isNative(fn: unknown): boolean {
  return typeof fn === 'function' && /\{\s*\[native code\]\s*\}\s*$/.test(textOf(fn).slice(-64));
}

function parseWrapped(text: string, before: string, after: string): Parsed | undefined {
  let statement: ReturnType<typeof parse>['body'][number];
  try {
    [statement] = parse(before + text + after, {
      ecmaVersion: 'latest',
      allowImportExportEverywhere: true,
      allowSuperOutsideMethod: true,
      checkPrivateFields: false,
    }).body;
  } catch {
    return undefined;
  }
  if (statement.type !== 'ExpressionStatement') return undefined;
  const { expression } = statement;
  const method = expression.type === 'ObjectExpression' ? expression.properties[0] : undefined;
  const tree = method?.type === 'Property' ? method.value : expression;
  if (tree.type !== 'ArrowFunctionExpression' && tree.type !== 'FunctionExpression' && tree.type !== 'ClassExpression')
    return undefined;
  const place = (position: number): string => {
    const { line, column } = getLineInfo(text, position - before.length);
    return `${line}:${column + 1}`;
  };
  return { tree, place };
}

function parseText(fn: object | string): Parsed | string {
  const text = typeof fn === 'string' ? fn : textOf(fn);
  const limit = /^class\b/.test(text) ? MAX_CLASS_LENGTH : MAX_FUNCTION_LENGTH;
  if (text.length > limit) return `is too long: over ${limit} characters`;
  if (isNative(fn)) return 'is bound, native or a proxy, so its source cannot be read';
  // A method's text is an expression only inside an object literal.
  const parsed = parseWrapped(text, '(', ')') ?? parseWrapped(text, '({', '})');
  return parsed ?? 'cannot be parsed on its own: it is nested too deeply, or needs its class';
}

const known = new WeakMap<object, Parsed | string>();

/** The tree of a function or of its text, or words that complete "the function ..." to say why there is none. */
export function parseFunction(fn: object | string): Parsed | string {
  if (typeof fn === 'string') return parseText(fn);
  const parsed = known.get(fn) ?? parseText(fn);
  known.set(fn, parsed);
  return parsed;
}
