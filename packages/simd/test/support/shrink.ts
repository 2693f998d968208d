import { type AnyNode, parse } from 'acorn';

type Edit = readonly [start: number, end: number, replacement: string];

const EXPRESSION = /^(Binary|Logical|Conditional|Unary|Call|Sequence|Assignment|Member|Update|Chain)Expression$/;
const LOOP = /^(For|While|DoWhile)Statement$/;

function childrenOf(node: AnyNode): AnyNode[] {
  return Object.values(node)
    .flat()
    .filter((value) => typeof value?.type === 'string');
}

/** Every way to leave out a statement, or to put a part of a construct in its place. */
function editsOf(text: string, node: AnyNode, inList = false): Edit[] {
  const { type, start, end } = node;
  const source = text.slice(start, end);
  // These bound a loop's rounds and an array's length, and scopes must stay whole.
  if (/^\(.*\) % 9$/s.test(source) || source.startsWith('() => [')) return [];
  const children = LOOP.test(type) ? [node.body] : childrenOf(node);
  const edits: Edit[] = [];
  if (/Statement$|Declaration$|^MethodDefinition$/.test(type)) edits.push([start, end, inList ? '' : ';']);
  if (/^(system\(|\['Exclusive)/.test(source)) edits.push([start, text[end] === ',' ? end + 1 : end, '']);
  if (type === 'IfStatement')
    for (const { start: from, end: to } of children.slice(1)) edits.push([start, end, text.slice(from, to)]);
  if (EXPRESSION.test(type))
    for (const part of ['1', ...children.map((child) => text.slice(child.start, child.end))])
      edits.push([start, end, /^[\w.]+$/.test(part) ? part : `(${part})`]);
  const isList = type === 'BlockStatement' || type === 'Program' || type === 'ClassBody';
  return [...edits, ...children.flatMap((child) => editsOf(text, child, isList))];
}

/** Drops the names that are no longer declared from the scopes and the state. */
function tidy(text: string): string {
  const isDeclared = (name: string): boolean =>
    !/\d$/.test(name) || new RegExp(`(let|const|class|function) ${name}\\b|\\(${name}\\) =>`).test(text);
  const keep = (_: string, open: string, names: string): string =>
    open + names.split(', ').filter(isDeclared).join(', ');
  return text.replace(/(\(\) => \[|state: \(\) => \(\{ )([\w, ]*\w)/g, keep).replace(/\n\s*\n/g, '\n');
}

/** Shortens a module for as long as it still fails, or until the time is up. */
export async function shrink(first: string, fails: (text: string) => Promise<boolean>, ms = 10_000): Promise<string> {
  const deadline = Date.now() + ms;
  const allEdits = (text: string): Edit[] =>
    editsOf(text, parse(text, { ecmaVersion: 2022, allowReturnOutsideFunction: true }) as AnyNode);
  let text = first;
  for (let before = ''; before !== text; ) {
    before = text;
    for (let edits = allEdits(text), n = 0; n < edits.length && Date.now() < deadline; ) {
      const [start, end, replacement] = edits[n];
      const shorter = tidy(text.slice(0, start) + replacement + text.slice(end));
      if (shorter.length < text.length && (await fails(shorter).catch(() => false))) {
        text = shorter;
        edits = allEdits(text);
      } else n++;
    }
  }
  return text;
}
