import { MOODS } from '../definitions.js';
import { given } from './arithmetic.js';
import type { Author, Feature, List } from './author.js';
import { vectorClass } from './classes.js';
import { asVector, typedArray } from './objects.js';

/** Mostly a number. A change to anything else needs another kernel. */
export const outerValue = (g: Author): string =>
  g.dice.chance(0.88) ? g.constant() : g.dice.pick(['true', 'false', 'null', 'undefined']);

const moodName = (g: Author): string => `'${g.dice.pick(MOODS)}'`;

export function outerList(g: Author, length: number): string {
  const elements = `[${Array.from({ length }, () => g.constant()).join(', ')}]`;
  return g.dice.chance(0.4) ? elements : `new ${typedArray(g)}(${elements})`;
}

/** Nested settings, as data, behind a getter or inherited. */
function tuning(g: Author): string {
  const { dice, draft } = g;
  const goal = (): string => `{ x: ${outerValue(g)}, y: ${g.constant()} }`;
  const make = (): string => {
    const fields = `on: ${dice.chance(0.5)}, mood: ${moodName(g)}, goal: ${goal()}, extra: ${dice.pick(['null', goal()])}`;
    return dice.weighted([
      [6, () => `{ k: ${outerValue(g)}, ${fields}, get half() { return this.k / 2; } }`],
      [1, () => `{ half: ${g.constant()}, ${fields}, k: 1 }`],
      [1, () => `Object.create({ k: ${g.constant()}, half: 0.5, ${fields} })`],
    ]);
  };
  const name = draft.variable('tuning', make);
  draft.inputs.push(`${name}.k`, `${name}.goal.x`);
  draft.changes.push(
    () => `${name}.${dice.pick(['k', 'goal.x', 'goal.y'])} = ${outerValue(g)};`,
    () => dice.pick([`${name}.on = !${name}.on;`, `${name}.mood = ${moodName(g)};`, `delete ${name}.k;`]),
    () => `${name}.${dice.pick([`goal = ${goal()}`, `extra = ${dice.pick([goal(), `${name}.goal`, 'undefined'])}`])};`,
  );
  return name;
}

const someTuning = (g: Author): string => g.draft.some('tuning', 2, () => tuning(g));
const someMood = (g: Author): string =>
  g.dice.chance(0.5)
    ? `${someTuning(g)}.mood`
    : g.draft.some('mode', 1, () => g.draft.variable('mode', () => moodName(g)));

function someList(g: Author): List {
  return g.draft.some('list', 2, () => {
    const length = 1 + g.dice.below(4);
    const name = g.draft.variable('row', () => outerList(g, length + g.dice.below(2)));
    g.draft.changes.push(() => `${name}[${g.dice.below(length)}] = ${g.constant()};`);
    g.draft.inputs.push(`${name}[0]`);
    return { name, length, writable: false };
  });
}

function byMood(g: Author, reference: string): string {
  const make = (): string =>
    `{ idle: ${outerValue(g)}, run: ${g.constant()}, ${g.dice.pick(['jump', "''"])}: ${g.constant()} }`;
  return `${g.draft.some('speeds', 1, () => g.draft.variable('speeds', make))}[${reference}.mood]`;
}

/** Outer values that systems only read. */
export const outerValues: Feature = {
  leaf: [
    [2, (g) => g.draft.some('number', 3, () => g.draft.variable('K', () => outerValue(g), g.dice.chance(0.8)))],
    [2, (g) => `${someTuning(g)}.${g.dice.pick(['k', 'k', 'half', 'goal.x', 'goal.y', 'extra?.x'])}`],
    [
      1,
      (g) =>
        given(
          someList(g),
          ({ name, length }) => `${name}${g.dice.pick(['[0]', `[${g.dice.below(length + 1)}]`, '.length'])}`,
        ),
    ],
    [
      0.3,
      (g) =>
        `${someList(g).name}[${g.draft.some('at', 1, () => g.draft.variable('AT', () => g.dice.pick(['0', '1', '2', '-1', '0.5'])))}]`,
    ],
    [0.4, (g) => given(g.reference(), (it) => byMood(g, it))],
  ],
  condition: [
    [
      1.5,
      (g) =>
        g.draft.some('flag', 2, () =>
          g.draft.variable('ON', () => g.dice.pick(['true', 'false', 'true', 'false', '0', 'null'])),
        ),
    ],
    [1, (g) => (g.dice.chance(0.7) ? `${someTuning(g)}.on` : `(!${someTuning(g)}.extra)`)],
    [
      1,
      (g) =>
        `(${someMood(g)} ${g.dice.pick(['===', '!=='])} ${given(g.reference(), (it) => `${it}.mood`) || moodName(g)})`,
    ],
  ],
  statement: [
    [0.5, (g) => given(g.dice.pick(g.scope.writable), (it) => `${it}.mood = ${someMood(g)};`)],
    [0.5, (g, d) => d > 0 && g.block(d - 1, { lists: [someList(g)] })],
  ],
};

/** Two names, which a change may give one object. */
function pair(g: Author, stem: string, make: () => string): string {
  const names = g.draft.some(stem, 1, () => {
    const [first, second] = [0, 1].map(() => g.draft.variable(stem, make));
    g.draft.changes.push(() => `${first} = ${second};`);
    return [first, second];
  });
  return g.dice.pick(names);
}

function scratchVector(g: Author, depth: number): string | false {
  const Class = vectorClass(g);
  if (Class.isPrivate) return false;
  const name = pair(g, 'tmp', () => `new ${Class.name}(${g.constant()}, 6)`);
  const set = (): string => `${name}.set(${g.number(1)}, ${g.number(1)});`;
  const first = g.dice.chance(0.3) ? `if (${g.condition(1)}) ${set()} else ${set()}` : set();
  g.declare(asVector(name));
  return `${first}\n${g.statement(depth - 1)}`;
}

function scratchList(g: Author, depth: number): string {
  const name = pair(g, 'buffer', () => (g.dice.chance(0.2) ? '[]' : outerList(g, 2)));
  const first = `${name}[0] = ${g.number(1)};\n${name}[1] = ${g.number(1)};`;
  g.declare({ variables: [`${name}[0]`, `${name}[1]`] });
  return `${first}\n${g.statement(depth - 1)}`;
}

/** Assigned under a condition, and read under the same one later. */
function guardedScratch(g: Author, depth: number): string {
  const [name, on] = [pair(g, 'slot', () => `{ v: ${outerValue(g)} }`), g.draft.fresh('on')];
  const first = `const ${on} = ${g.condition(1)};\nif (${on}) ${name}.v = ${g.number(1)};`;
  return `${first}\n${g.statement(0)}\nif (${on}) ${g.block(depth - 1, { variables: [`${name}.v`, `${name}.v`] })}`;
}

/** Assigned and never read, so it keeps what the last entity to assign it gave. */
function result(g: Author): string {
  const name = pair(g, 'last', () => g.dice.pick(['{ p: 0, q: 0 }', '{ q: null, p: 1 }', '{}']));
  const value = g.dice.weighted([
    [6, () => g.number(2)],
    [1, () => g.condition(1)],
    [1, () => `${g.condition(0)} ? ${g.number(0)} : ${g.dice.pick(['null', 'undefined', someTuning(g), moodName(g)])}`],
    [1, () => given(g.reference(), (it) => `${it}.mood`) || '1'],
  ]);
  return `${g.dice.chance(0.6) ? `if (${g.condition(1)}) ` : ''}${name}.${g.dice.pick(['p', 'q'])} = ${value};`;
}

/** Outer objects that each call assigns before it reads them. */
export const scratch: Feature = {
  statement: [
    [2, (g, d) => d > 0 && scratchVector(g, d)],
    [1.5, (g, d) => d > 0 && scratchList(g, d)],
    [1, (g, d) => d > 0 && guardedScratch(g, d)],
    [2, result],
  ],
};
