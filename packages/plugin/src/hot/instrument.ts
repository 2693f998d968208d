import { type AnyNode, parse } from 'acorn';
import MagicString from 'magic-string';
import { isFunction, Scopes } from '../analysis/scopes.js';
import type { Resolve } from '../namespaces.js';
import { RECORDER, recorderText } from '../write.js';
import { functionIn } from './expressions.js';
import { CORE, type Edit } from './outline.js';
import { Parts } from './parts.js';

/** The address of the page's half of hot swapping. */
export const RUNTIME: string = '/@silva-ecs/hot';

/** Evaluates text among the variables of the place where it stands. */
const EVALUATOR = '(silva$code) => eval(silva$code)';

/** A pool pairs functions by their text. The mark keeps a worker's old copy from passing for a swapped one. */
const SWAPPED = '/*swapped*/';

interface Instrumented extends Pick<Edit, 'outline' | 'code'> {
  readonly edits: MagicString;
}

function expressionsOf(scopes: Scopes, parts: Parts, records: MagicString): Edit['code'] {
  const marked = records.clone();
  const textOf = (node: AnyNode, run: AnyNode | undefined): string => {
    const fn = functionIn(scopes, run);
    if (fn && isFunction(fn))
      marked.appendLeft(fn.body.type === 'BlockStatement' ? fn.body.end - 1 : fn.body.start, SWAPPED);
    return marked.slice(node.start, node.end).replace(/;$/, '');
  };
  return {
    systems: parts.systems.map((node) => textOf(node, node.type === 'CallExpression' ? node.arguments[2] : undefined)),
    definitions: parts.definitions.map(({ node, kind }) => {
      if (kind === 'container') return node.type === 'ArrayExpression' ? '[]' : '{}';
      return textOf(node, node);
    }),
  };
}

/**
 * Opens a module to hot swaps, on top of the edits that wrote its `records`. Like those, these add no line break before
 * the module's end. Returns nothing for a script with no import or export, and throws for text that does not parse.
 */
export async function instrument(
  code: string,
  id: string,
  records: MagicString | undefined,
  resolve: Resolve,
): Promise<Instrumented | undefined> {
  const program = parse(code, { ecmaVersion: 'latest', sourceType: 'module' });
  if (!program.body.some(({ type }) => /^(Import|Export)/.test(type))) return undefined;
  const scopes = new Scopes(program);
  const parts = new Parts(scopes, code);
  const outline = await parts.outline(id, resolve);
  const edits = records ?? new MagicString(code);
  const hasRecorder = edits.toString().includes(`function ${RECORDER}(`);
  const expressions = expressionsOf(scopes, parts, edits);

  for (const { start } of parts.declarations) edits.update(start, start + 'const'.length, 'let  ');
  parts.systems.forEach(({ start, end }, position) => {
    edits.prependRight(start, `silva$system(${JSON.stringify(id)}, ${position}, ${EVALUATOR}, `).appendLeft(end, ')');
  });
  const usesCore = program.body.some((node) => 'source' in node && node.source?.value === CORE);
  const first = program.body.find((node) => !('directive' in node)) as AnyNode;
  edits.appendLeft(
    first.start,
    `;import { track as silva$track, trackSystem as silva$system } from '${RUNTIME}'; ` +
      (usesCore ? `import * as silva$core from '${CORE}'; ` : '') +
      `silva$track(silva$outline(), ${EVALUATOR}${usesCore ? ', silva$core' : ''}); `,
  );
  // Later plugins search the text for such things as `import.meta.url`, and must not find them in this string.
  const data = JSON.stringify(JSON.stringify([outline, expressions])).replaceAll('.', '\\x2e');
  edits.append(`\nfunction silva$outline() { return ${data}; }\n`);
  // An edit may bring the module's first function that needs a record.
  if (!hasRecorder) edits.append(`${recorderText(scopes)}\n`);
  return { edits, outline, code: expressions };
}
