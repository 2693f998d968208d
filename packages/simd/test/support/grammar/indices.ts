import { given } from './arithmetic.js';
import type { Author, Feature, List } from './author.js';
import { outerList, outerValue } from './outer.js';
import { local } from './statements.js';

const SHORT_ARRAYS = { doubles: 2, bytes: 3, shorts: 2, ints: 4, floats: 6 };
const LONG_ARRAYS = { cells: 40, sums: 70, weights: 19 };

export function arrayField(g: Author, owner: string, writable: boolean, long = false): List {
  const all = Object.entries(long ? LONG_ARRAYS : SHORT_ARRAYS);
  const [field, length] = g.dice.pick(g.singles ? all : all.slice(0, -1));
  return { name: `${owner}.${field}`, length, writable };
}

/** An index that is in range. */
export function tameIndex(g: Author, length: number, depth = 1): string {
  return g.dice.weighted([
    [2, () => `(${g.number(depth)} >>> 0) % ${length}`],
    [2, () => `${g.number(depth)} & ${2 ** Math.floor(Math.log2(length)) - 1}`],
    [1, () => `Math.min(Math.max(${g.number(depth)} | 0, 0), ${length - 1})`],
  ]);
}

/** An index that may be negative, fractional, NaN or huge. */
export function index(g: Author, length: number, depth = 1): string {
  const counter = g.dice.pick(g.scope.indices);
  return g.dice.weighted([
    [3, () => tameIndex(g, length, depth)],
    [3, () => g.number(depth)],
    [2, () => `${g.number(depth)} % ${length + 2}`],
    [1, () => `Math.floor(${g.number(depth)})`],
    [counter ? 8 : 0, () => g.dice.pick([counter, counter, `${counter} + 1`, `${counter} * 2 - 1`])],
  ]);
}

function table(g: Author): List {
  return g.draft.some('table', 2, () => {
    const length = g.dice.pick([1, 3, 8, 20, 100]);
    const name = g.draft.variable('table', () => outerList(g, length + g.dice.below(3)));
    g.draft.changes.push(() => `${name}[${g.dice.below(length)}] = ${g.constant()};`);
    g.draft.inputs.push(`${name}[0]`);
    return { name, length, writable: false };
  });
}

function writableList(g: Author): List | undefined {
  return g.dice.weighted([
    [3, () => given(g.dice.pick(g.scope.writable), (it) => arrayField(g, it, true)) || undefined],
    [g.has('system') ? 1.5 : 0, () => arrayField(g, 'bag', true, true)],
    [3, () => g.dice.pick(g.scope.lists.filter(({ writable }) => writable))],
  ]);
}

export function anyList(g: Author): List | undefined {
  return g.dice.weighted([
    [5, () => writableList(g)],
    [1, () => given(g.reference(), (it) => arrayField(g, it, false)) || undefined],
    [g.has('system') ? 1 : 0, () => arrayField(g, 'settings', false, true)],
    [2, () => table(g)],
  ]);
}

/** Rows of a table may differ in length and kind. */
function grid(g: Author): string {
  const name = g.draft.some('grid', 1, () => {
    const plainRow = (): string => `[${g.constant()}, ${g.constant()}, ${g.constant()}]`;
    const row = g.dice.pick([plainRow, () => outerList(g, 2 + g.dice.below(3))]);
    const made = g.draft.variable('grid', () => `[${Array.from({ length: 4 + g.dice.below(2) }, row).join(', ')}]`);
    g.draft.changes.push(() => `${made}[${g.dice.below(4)}]${g.dice.pick([` = ${row()}`, `[1] = ${g.constant()}`])};`);
    return made;
  });
  const row = g.dice.chance(0.6) ? `[${tameIndex(g, 4, 0)}]` : `[${index(g, 4, 0)}]${g.dice.chance(0.9) ? '?.' : ''}`;
  return `${name}${row}${g.dice.chance(0.9) ? `[${index(g, 3, 0)}]` : row.endsWith('.') ? 'length' : '.length'}`;
}

export function records(g: Author): string {
  return g.draft.some('records', 1, () => {
    const record = (): string =>
      `{ cost: ${g.constant()}, rate: ${outerValue(g)}, on: ${g.dice.chance(0.5)}, kind: '${g.dice.pick(['run', 'jump'])}', at: { x: ${g.constant()} }, steps: ${outerList(g, g.dice.below(3))}, scale(k) { return this.cost ${g.dice.pick(['*', '+'])} k; } }`;
    const name = g.draft.variable(
      'records',
      () => `[${Array.from({ length: 3 + g.dice.below(3) }, record).join(', ')}]`,
    );
    g.draft.changes.push(
      () => `${name}[${g.dice.below(3)}]${g.dice.pick([` = ${record()}`, `.cost = ${g.constant()}`])};`,
    );
    g.draft.inputs.push(`${name}[1].cost`);
    return name;
  });
}

function numbered(g: Author): string {
  const make = (): string => `{ 0: ${g.constant()}, ${g.dice.pick(['2', "'-1'", '0.5'])}: ${outerValue(g)}, 5: 1 }`;
  return g.draft.some('numbered', 1, () => g.draft.variable('numbered', make));
}

const recordField = (g: Author, field: string): string =>
  g.dice.chance(0.5) ? `${records(g)}[${tameIndex(g, 3, 0)}].${field}` : `${records(g)}[${index(g, 3, 0)}]?.${field}`;

function withRecord(g: Author, depth: number): string {
  const [it, value] = [g.draft.fresh('record'), `${records(g)}[${index(g, 3)}]`];
  const body = g.block(depth - 1, { numbers: [`${it}.cost`, `${it}.rate`, `${it}.at.x`], flags: [`${it}.on`] });
  return `const ${it} = ${value};\nif (${it}) ${body}`;
}

function eitherArray(g: Author): string | false {
  if (g.scope.writable.length === 0) return false;
  const [first, second] = [0, 1].map(() => arrayField(g, g.dice.pick(g.scope.writable), true));
  const value = `${g.condition(0)} ? ${first.name} : ${second.name}`;
  return local(g, 'held', value, (name) => ({ lists: [{ ...first, name }] }));
}

/** Indices that are computed at run time. That of a plain array stays small, or a loop over it would take too long. */
export const indices: Feature = {
  place: [
    [
      5,
      (g) =>
        !g.isFull &&
        given(
          writableList(g),
          ({ name, length, plain }) => g.afford(4) && `${name}[(${index(g, length, 0)}) ${plain ? '% 9' : '* 1'}]`,
        ),
    ],
  ],
  number: [
    [7, (g, d) => given(anyList(g), ({ name, length }) => `${name}[${index(g, length, d - 1)}]`)],
    [1.5, (g, d) => given(anyList(g), ({ name, length }) => `(${name}[${index(g, length, d - 1)}] ?? ${g.number(0)})`)],
    [1.5, grid],
    [1.5, (g) => recordField(g, g.dice.pick(['cost', 'rate', 'at.x', 'steps.length']))],
    [0.7, (g) => recordField(g, g.dice.pick([`steps[${index(g, 2, 0)}]`, `scale(${g.number(0)})`]))],
    [0.3, (g) => `${numbered(g)}[${index(g, 6, 0)}]`],
  ],
  condition: [
    [1, (g) => given(anyList(g), ({ name, length }) => `(${name}[${index(g, length, 0)}] === undefined)`)],
    [0.5, (g) => g.dice.pick([recordField(g, 'on'), `(${recordField(g, 'kind')} === 'run')`])],
  ],
  statement: [
    [1, (g, d) => d > 0 && withRecord(g, d)],
    [
      0.7,
      (g) =>
        given(
          anyList(g),
          (list) => !list.plain && local(g, 'held', list.name, (name) => ({ lists: [{ ...list, name }] })),
        ),
    ],
    [0.4, eitherArray],
  ],
};
