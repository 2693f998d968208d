import { Dice } from '../dice.js';
import { arithmetic } from './arithmetic.js';
import { Author, type Feature, type Scope } from './author.js';
import { Draft } from './draft.js';
import { statements } from './statements.js';

const SINGLES = ['x', 'y', 'x', 'y', 'floats[0]', 'floats[1]', 'floats[2]', 'floats[3]', 'floats[5]'];
const INTEGERS = ['i8', 'u8', 'i16', 'u16', 'i32', 'n', 'u32', 'bytes[2]', 'shorts[1]', 'ints[0]', 'ints[3]'];
const DOUBLES = ['f64', 'f64', 'doubles[0]', 'doubles[1]'];

/** Every system has the first terms, and the others if it names their parameters. `alias` is `A` again. */
const TERMS = {
  a: 'A',
  b: 'B',
  fixed: 'read(Fixed)',
  alias: 'A',
  maybe: 'optional(Maybe)',
  settings: 'read(Settings)',
};
const FURTHER_TERMS = {
  ...{ bag: 'Bag', totals: 'Totals', sofar: 'read(Totals)' },
  ...{ fixeds: 'lookup(Fixed)', extras: 'lookup(Extra)', bags: 'lookup(Bag)' },
  ...{ others: 'lookup(A)', maybes: 'lookup(Maybe)' },
};
const SYSTEM_SCOPE: Partial<Scope> = {
  writable: ['a', 'a', 'b', 'alias'],
  readable: ['fixed', 'fixed', 'settings'],
  given: ['ctx', 'system'],
  jumps: ['return'],
};

export interface Language {
  /** Each program has a random few of these, so that rare rules meet more often than if it had all. */
  readonly features: readonly Feature[];
  /** Those that every program has. */
  readonly always?: readonly Feature[];
  readonly precision?: 'f32' | 'f64';
  /** Without them, a program uses nothing of single precision. */
  readonly singles?: boolean;
}

export const FRAMES = 3;

function chooseFields(dice: Dice, singles: boolean): readonly string[] {
  const mixed = [...(singles ? SINGLES : []), ...INTEGERS, ...DOUBLES];
  // Functions that keep to one kind of field, or to a few fields, reach the narrow lanes and read what they wrote.
  const kind = dice.pick([mixed, mixed, INTEGERS, singles ? SINGLES : mixed]);
  return dice.chance(0.5) ? kind : [0, 1, 2].map(() => dice.pick(kind));
}

function subject(g: Author, name: string, precision: string): string {
  const { text } = g.inFunction(SYSTEM_SCOPE, () => {
    const first = g.statements(1 + g.dice.below(2));
    // What the function has worked out in its locals would otherwise often go unseen.
    const locals = [...g.scope.variables, ...g.scope.numbers].slice(-3);
    return [first, ...locals.map((each, n) => `${['b.f64', 'b.doubles[1]', 'a.doubles[0]'][n]} = ${each};`)].join('\n');
  });
  const words = new Set(text.match(/\w+/g));
  const terms = [...Object.entries(TERMS), ...Object.entries(FURTHER_TERMS).filter(([word]) => words.has(word))];
  const run = `(${terms.map(([word]) => word).join(', ')}, ctx) => {\n${text}\n}`;
  const options = `{ precision: '${precision}', uses: ${g.draft.uses(text)} }`;
  return `system('${name}', [${terms.map(([, term]) => term).join(', ')}, has(Chosen)], ${run}, ${options})`;
}

/** A system that changes outer values in the middle of a frame. */
function meddler(g: Author, name: string): string {
  const { dice, draft } = g;
  const input = dice.pick(draft.inputs);
  if (input && dice.chance(0.4)) {
    const run = `(fixed) => { if (fixed.flag) ${input} = fixed.${dice.pick(g.fields)}; }`;
    return `system('Meddle${name}', [read(Fixed)], ${run}, { uses: ${draft.uses(run)} })`;
  }
  const cases = Array.from(
    { length: FRAMES },
    (_, n) => `if (ctx.frame % ${FRAMES} === ${n}) { ${dice.pick(draft.changes)()} }`,
  );
  if (dice.chance(0.3)) return `['Exclusive${name}', (registry, ctx) => {\n${cases.join('\n')}\n}]`;
  const run = `(ctx) => {\n${cases.join('\n')}\n}`;
  return `system('Change${name}', [], ${run}, { uses: ${draft.uses(run, 'helper')} })`;
}

/**
 * The text of a module for `load`. It returns its `systems`, of which those named `Subject…` are the generated
 * functions; a function to call after each frame but the last, as `changes`; and its variables, as `state()`.
 */
export function randomProgram(seed: number, language: Language): string {
  const { features, always = [], precision = 'f64', singles = true } = language;
  const dice = new Dice(seed);
  const draft = new Draft(dice);
  const chosen = [arithmetic, statements, ...always, ...features.filter(() => dice.chance(0.5))];
  const g = new Author(dice, draft, chosen, chooseFields(dice, singles), singles);
  const systems = Array.from({ length: dice.pick([1, 2, 2, 3]) }, (_, n) =>
    subject(g, `Subject${seed}_${n}`, precision),
  );
  const mayChange = draft.changes.length > 0;
  for (let n = 0; mayChange && n < 2; n++)
    if (dice.chance(0.3)) systems.splice(dice.below(systems.length + 1), 0, meddler(g, `${seed}_${n}`));
  const changes = Array.from({ length: FRAMES - 1 }, () => {
    const some = Array.from({ length: mayChange ? dice.below(4) : 0 }, () => dice.pick(draft.changes)());
    return `() => {\n${some.join('\n')}\n}`;
  });
  return `${draft.declarations.join('\n')}
return {
systems: [\n${systems.join(',\n')}\n],
changes: [${changes.join(', ')}],
state: () => ({ ${draft.names.join(', ')} }),
};`;
}
