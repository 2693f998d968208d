import { mood } from './arithmetic.js';
import type { Author, Feature, Scope } from './author.js';
import { index, records } from './indices.js';
import { wildId } from './lookups.js';

/** Something other than a number for a loop to keep, and how its variable can be used. */
type Kept = [first: string, next: () => string, use: (name: string) => Partial<Scope>];

function kept(g: Author): Kept {
  const field = g.dice.pick(g.fields);
  const part = (key: string) => (name: string) => ({ numbers: [`(${name}?.${key} ?? -1)`], flags: [`(!${name})`] });
  const point = (): string => `{ x: ${g.number(0)}, in: { y: ${g.number(0)} } }`;
  const found = (): string => `${g.dice.pick(['fixeds', 'extras', 'others'])}.tryGet(${wildId(g)})`;
  return g.dice.weighted<Kept>([
    [2, () => ['undefined', () => g.number(1), (name) => ({ numbers: [name], flags: [`(${name} === undefined)`] })]],
    [2, () => ['false', () => g.condition(1), (name) => ({ flags: [name], numbers: [`(+${name})`] })]],
    [2, () => ["'idle'", () => mood(g), (name) => ({ flags: [`(${name} === 'run')`], numbers: [`(+!${name})`] })]],
    [2, () => [g.dice.pick(['null', point()]), point, part(g.dice.pick(['x', 'in.y']))]],
    [2, () => ['null', () => `${records(g)}[${index(g, 3, 0)}]`, part(g.dice.pick(['cost', 'at.x', 'steps[0]']))]],
    [1, () => ['null', () => g.reference() ?? 'null', part(field)]],
    [g.has('system') ? 3 : 0, () => ['undefined', found, part(field)]],
  ]);
}

/** A loop that keeps its best candidate, and at times the one before. */
function search(g: Author, depth: number): string {
  const [best, second, i] = ['best', 'second', 'i'].map((stem) => g.draft.fresh(stem));
  const [first, next, use] = kept(g);
  const head = `for (let ${i} = 0, n${i} = ${g.number(0)} & 7; ${i} < n${i}; ${i}++)`;
  const keepsTwo = !first.startsWith('{') && first !== 'null' && g.dice.chance(0.3);
  g.declare(use(best));
  if (keepsTwo) g.declare(use(second));
  const body = g.repeated(3, () =>
    g.within({ numbers: [i], indices: [i], jumps: ['break', 'continue'] }, () => {
      const keep = `if (${g.condition(1)}) { ${keepsTwo ? `${second} = ${best}; ` : ''}${best} = ${next()}; }`;
      return `${keep}\n${g.statement(depth - 1)}`;
    }),
  );
  return `let ${best} = ${first}, ${second};\n${head} {\n${body}\n}`;
}

/** Loops that carry objects, references, strings and `undefined` from one round to the next. */
export const searches: Feature = { statement: [[6, (g, d) => d > 0 && search(g, d)]] };
