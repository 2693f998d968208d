import { given } from './arithmetic.js';
import type { Author, Feature, Scope } from './author.js';
import { anyList } from './indices.js';

/** A number of rounds that is small, but may differ by row and need not be whole. */
function bound(g: Author): string {
  return g.dice.weighted([
    [4, () => `(${g.number(1)} & 7)`],
    [2, () => `Math.min(${g.number(1)}, 6)`],
    [2, () => `(${g.number(1)}) % 9`],
    [1, () => `${g.dice.below(6)}`],
    [g.rounds > 1 ? 0 : 0.5, () => g.dice.pick(['17', '70', `(${g.number(0)} & 63)`])],
  ]);
}

/** Writes a loop's body and, now and then, a label for it. The body can read the loop's counter but not assign it. */
function loop(g: Author, depth: number, more: Partial<Scope>, around: (body: string) => string): string {
  const label = g.dice.chance(0.3) && g.draft.fresh('loop');
  const jumps = ['break', 'continue', ...(label ? [`break ${label}`, `continue ${label}`] : [])];
  // Nested loops are the ones that need depth, so a body sometimes keeps it.
  const inner = g.rounds < 4 && g.dice.chance(0.3) ? depth : depth - 1;
  const text = around(g.repeated(3, () => g.block(inner, { ...more, jumps })));
  return label ? `${label}: ${text}` : text;
}

function counted(g: Author, depth: number): string {
  const [i, j] = [g.draft.fresh('i'), g.draft.fresh('j')];
  const [head, numbers] = g.dice.weighted([
    [5, () => [`let ${i} = 0; ${i} < ${bound(g)} && ${i} < 70; ${i}++`, [i]]],
    [4, () => [`let ${i} = 0, ${j} = ${bound(g)}; ${i} ${g.dice.pick(['<', '<='])} ${j}; ${i}++`, [i]]],
    [2, () => [`let ${i} = ${bound(g)}; ${i} >= 0; ${i}--`, [i]]],
    [1, () => [`let ${i} = 0.5, ${j} = ${bound(g)}; ${i} < ${j}; ${i} += 0.75, ${j} -= 0.1`, [i, j]]],
    [1, () => [`let ${i} = ${g.number(1)} >>> 0; ${i} !== 0; ${i} >>>= 5`, [i]]],
    [1, () => [`let ${i} = ${g.number(0)} | 0, ${j} = ${i} + 3; ${i} < ${j}; ${i}++`, [i]]],
    [1, () => [`let ${i} = -1; ${i} <= 1; ${i}++`, [i]]],
  ]);
  return loop(g, depth, { numbers, indices: [i] }, (body) => `for (${head}) ${body}`);
}

function conditional(g: Author, depth: number): string {
  const fuel = g.draft.fresh('fuel');
  const [first, test] = [`let ${fuel} = 0;`, `${g.condition(1)} && ${fuel}++ < ${1 + g.dice.below(20)}`];
  const around = g.dice.pick([
    (body) => `while (${test}) ${body}`,
    (body) => `do ${body} while (${test});`,
    (body) => `for (;;) { if (!(${test})) break; ${body} }`,
  ]);
  g.declare({ numbers: [fuel] });
  return `${first}\n${loop(g, depth, { indices: [fuel] }, around)}`;
}

function overList(g: Author, depth: number): string | false {
  const e = g.draft.fresh('e');
  return given(anyList(g), ({ name, length }) => {
    if (length > 8 && g.rounds > 1) return false;
    if (g.dice.chance(0.6)) return loop(g, depth, { variables: [e] }, (body) => `for (let ${e} of ${name}) ${body}`);
    const head = `let ${e} = 0; ${e} < ${name}.length && ${e} < 70; ${e}++`;
    return loop(g, depth, { numbers: [`${name}[${e}]`, e], indices: [e] }, (body) => `for (${head}) ${body}`);
  });
}

function labelledBlock(g: Author, depth: number): string {
  const label = g.draft.fresh('block');
  return `${label}: ${g.block(depth - 1, { jumps: [`break ${label}`] })}`;
}

/** Loops whose rounds differ between rows. All of them end. */
export const loops: Feature = {
  statement: [
    [7, (g, d) => d > 0 && counted(g, d)],
    [4, (g, d) => d > 0 && conditional(g, d)],
    [4, (g, d) => d > 0 && overList(g, d)],
    [0.5, (g, d) => d > 0 && labelledBlock(g, d)],
  ],
};
