import { assignment, given, mood, numbers } from './arithmetic.js';
import type { Author, Feature, Scope } from './author.js';

export const someSize = (g: Author): number => g.dice.pick([1, 1, 2, 2, 3]);

/** Declares a local, which is in scope only after its value has been written. */
export function local(g: Author, stem: string, value: string, as: (name: string) => Partial<Scope>, keyword = 'const') {
  const name = g.draft.fresh(stem);
  g.declare(as(name));
  return `${keyword} ${name} = ${value};`;
}

function jump(g: Author): string | false {
  return given(g.dice.pick(g.scope.jumps), (it) => `if (${g.condition(1)}) ${it.replace('#', () => g.number(1))};`);
}

function shortLoop(g: Author, depth: number): string {
  const [i, rounds] = [g.draft.fresh('i'), 1 + g.dice.below(3)];
  const body = g.repeated(rounds, () =>
    g.block(depth - 1, { counters: [i], numbers: [i], jumps: ['break', 'continue'] }),
  );
  return `for (let ${i} = 0; ${i} < ${rounds}; ${i}++) ${body}`;
}

function withMaybe(g: Author, depth: number): string {
  const test = g.dice.pick(['maybe', 'maybe !== undefined', 'maybe != null']);
  return `if (${test}) ${g.block(depth - 1, { writable: ['maybe', 'maybe', 'maybe', 'maybe'] })}`;
}

function switchOn(g: Author, depth: number, reference: string): string {
  const clause = (label: string): string => `${label}: ${g.block(depth - 1)} ${g.dice.pick(['break;', 'break;', ''])}`;
  return `switch (${reference}.mood) { ${["case 'run'", 'default', "case ''"].map(clause).join('\n')} }`;
}

/** Assignments, branches and short loops. A `#` in a jump stands for the number that it returns. */
export const statements: Feature = {
  statement: [
    [10, (g) => given(assignment(g, someSize(g)), (it) => `${it};`)],
    [3, (g) => local(g, 'v', g.number(someSize(g)), (name) => ({ variables: [name] }), 'let')],
    [0.5, (g) => local(g, 'on', g.condition(1), (name) => ({ flags: [name] }))],
    [1, (g) => given(g.dice.pick(g.scope.writable), (it) => `${it}.flag = ${g.condition(1)};`)],
    [
      1,
      (g) => given(g.dice.pick(g.scope.writable), (it) => `${it}.mood = ${g.condition(0)} ? ${mood(g)} : ${mood(g)};`),
    ],
    [
      0.2,
      (g) =>
        g.has('system') && `${g.dice.pick(g.scope.writable)}.other = ${g.dice.pick(['ctx.entity', 'b.other', '-1'])};`,
    ],
    [0.3, (g) => given(g.place(), (it) => `[${it}, ${g.place() ?? it}] = [${numbers(g, 2, 0)}];`)],
    [1, (g) => given(assignment(g, 1), (it) => `${g.condition(1)} ${g.dice.pick(['&&', '||'])} (${it});`)],
    [1.5, jump],
    [2, (g, d) => d > 0 && `if (${g.condition(2)}) ${g.block(d - 1)}`],
    [2, (g, d) => d > 0 && `if (${g.condition(1)}) ${g.block(d - 1)} else ${g.block(d - 1)}`],
    [1, (g, d) => d > 0 && shortLoop(g, d)],
    [1, (g, d) => d > 0 && g.has('system') && withMaybe(g, d)],
    [0.3, (g, d) => d > 0 && given(g.reference(), (it) => switchOn(g, d, it))],
  ],
};

/** An error for a few entities, whose text shows what they had worked out. */
export const failures: Feature = {
  statement: [
    [0.6, (g) => `if (${g.number(1)} === ${g.dice.pick([1, 3, 7, 8])}) throw new RangeError('' + ${g.number(0)});`],
  ],
};
