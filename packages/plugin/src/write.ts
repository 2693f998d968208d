import MagicString from 'magic-string';
import { MARK, RECORD } from '../../core/src/internal.js';
import { elementsOf, type Mention } from './analysis/names.js';
import type { Recorded } from './analysis/records.js';
import { contains, type FunctionNode, isClass, type Scopes } from './analysis/scopes.js';

// Every edit is an insertion without a line break, so that lines keep their numbers even without a source map.

export const RECORDER: string = 'silva$record';

/** It is hoisted, so that it can stand at the end, and a module in a cycle of imports can use it at any time. */
export function recorderText({ top }: Scopes): string {
  const [object, symbol] = ['Object', 'Symbol'].map((name) => (top.bindings.has(name) ? `globalThis.${name}` : name));
  return `function ${RECORDER}(target, uses, detail) {
  var define = ${object}.defineProperty, key = ${symbol}.for('${RECORD}');
  if (typeof target === 'function') {
    if (typeof detail === 'symbol') detail = '[' + detail.description + ']';
    if (detail !== void 0) define(target, 'name', { value: '' + detail });
    return define(target, key, { value: uses, configurable: true });
  }
  for (var name of detail) {
    var own = ${object}.getOwnPropertyDescriptor(target, name);
    for (var each of [own.value, own.get, own.set]) if (each) define(each, key, { value: uses, configurable: true });
  }
  return target;
}`;
}

/** What would continue an expression, where a line break was enough to end an arrow. */
const CONTINUATION = /(?:\s|\/\/.*\n|\/\*[^*]*\*+(?:[^/*][^*]*\*+)*\/)*(?:[([`+-]|\/(?![/*]))/y;

function visibleName(scopes: Scopes, fn: FunctionNode): string | undefined {
  return fn.id && !scopes.localsOf(fn).includes(fn.id.name) ? fn.id.name : undefined;
}

/** How many members of a mention lead through namespaces, if that is known. */
type DepthOf = (mention: Mention) => number | undefined;

/** Writes the three forms of record that core's `scope.ts` describes. */
export function writeRecords(
  code: string,
  scopes: Scopes,
  records: readonly Recorded[],
  library: boolean,
  depthOf: DepthOf,
): MagicString {
  const edits = new MagicString(code);
  const unterminated = new Set<number>();
  let lastWrapped: Recorded | undefined;
  for (const record of records) {
    const { node, mentions, detail } = record;
    const elements = mentions.flatMap((mention) => {
      // A program may run a frame before its module's last line. A library has finished by then.
      const isLater = !library && !!mention.binding?.lexical && mention.binding.id.start >= node.end;
      return elementsOf(mention, depthOf(mention), isLater);
    });
    if (lastWrapped && contains(node, lastWrapped.node)) elements.push(RECORDER);
    // Terser moves the body of a function with one caller into that caller, `new.target` and all, unless it names itself
    // or uses `this`.
    const ownName = node.type === 'FunctionDeclaration' ? visibleName(scopes, node) : undefined;
    if (ownName) elements.push(ownName);
    const uses = `() => [${[...new Set(elements)].join(', ')}]`;
    if (isClass(node)) {
      edits.appendLeft(node.body.start + 1, ` static ${MARK}() { return ${uses}; }`);
    } else if (node.type === 'FunctionDeclaration') {
      const directive = node.body.body.findLast((each) => 'directive' in each);
      const test = `new.target && new.target.${MARK} === true${ownName ? '' : ' && this'}`;
      edits.appendLeft(directive?.end ?? node.body.start + 1, `${directive ? ';' : ''} if (${test}) return ${uses};`);
    } else {
      edits.prependRight(node.start, `/*#__PURE__*/ ${RECORDER}(`);
      edits.appendLeft(node.end, `, ${uses}${detail ? `, ${detail}` : ''})`);
      CONTINUATION.lastIndex = node.end;
      if (node.type === 'ArrowFunctionExpression' && CONTINUATION.test(code)) unterminated.add(node.end);
      lastWrapped = record;
    }
  }
  for (const position of unterminated) edits.appendLeft(position, ';');
  return lastWrapped ? edits.append(`\n${recorderText(scopes)}\n`) : edits;
}
