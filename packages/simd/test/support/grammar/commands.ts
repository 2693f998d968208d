import { mood } from './arithmetic.js';
import type { Author, Feature } from './author.js';
import { someId, wildId } from './lookups.js';
import { outerList, outerValue } from './outer.js';
import { local } from './statements.js';

function target(g: Author): string {
  const { created } = g.scope;
  if (created.length > 0 && g.dice.chance(0.6)) return g.dice.pick(created);
  if (!g.has('system')) return 'ctx.entity';
  return g.dice.chance(0.95) ? someId(g) : wildId(g);
}

/** Mostly a number, where a bare expression might also be `undefined` or a boolean, which a command refuses. */
const amount = (g: Author): string => (g.dice.chance(0.9) ? `(+ ${g.number(1)})` : g.number(1));

/** Some fields of the schema of `A`, and rarely a value that is refused. */
function literal(g: Author): string {
  const { dice } = g;
  const scalars = g.fields.filter((field) => !field.includes('['));
  const entry = (): string =>
    dice.weighted([
      [8, () => `${dice.pick([...scalars, 'f64'])}: ${amount(g)}`],
      [1.5, () => `flag: !${g.condition(0)}`],
      [1.5, () => `mood: ${mood(g)}`],
      [3, () => `other: ${target(g)}`],
      [0.7, () => `doubles: [${amount(g)}, ${amount(g)}]`],
      [0.7, () => `ints: ${g.reference() ?? '{ ints: [1, 2, 3, 4] }'}.ints`],
      [0.3, () => `n: ${g.condition(0)} ? ${amount(g)} : undefined`],
      [
        0.15,
        () =>
          `${dice.pick(['mood', 'n', 'flag', 'other'])}: ${g.condition(1)} ? ${dice.pick(["'lost'", 'null', '0.5', '-9'])} : undefined`,
      ],
    ]);
  return `{ ${Array.from({ length: dice.below(4) }, entry).join(', ')} }`;
}

function preset(g: Author): string {
  const make = (): string =>
    `{ n: ${outerValue(g)}, ${g.dice.pick(["mood: 'jump'", `doubles: ${outerList(g, 2)}`, 'flag: true', 'y: 0.1'])} }`;
  return g.draft.some('preset', 1, () => g.draft.variable('preset', make));
}

function values(g: Author): string {
  return g.dice.weighted([
    [12, () => literal(g)],
    [1, () => g.reference() ?? 'undefined'],
    [g.has('system') ? 0.5 : 0, () => g.dice.pick(['maybe', `extras.tryGet(${someId(g)})`])],
    [1, () => preset(g)],
    [0.5, () => `{ ...{ n: (+ ${g.number(1)}), f64: 1 }, f64: ${amount(g)} }`],
    [0.7, () => `${g.condition(0)} ? ${literal(g)} : ${g.dice.pick([literal(g), 'undefined'])}`],
  ]);
}

function amounts(g: Author): string {
  const fields = [...g.fields.filter((field) => !field.includes('[')), 'f64'];
  const entry = (): string =>
    `${g.dice.pick(fields)}: ${g.dice.chance(0.15) ? `${g.condition(0)} ? undefined : ` : ''}${amount(g)}`;
  return g.dice.chance(0.03) ? values(g) : `{ ${Array.from({ length: g.dice.below(3) }, entry).join(', ')} }`;
}

function command(g: Author): string {
  const { dice } = g;
  const component = (): string =>
    dice.chance(0.1) ? `(${g.condition(0)} ? Extra : Maybe)` : dice.pick(['Extra', 'Extra', 'Maybe']);
  return dice.weighted([
    [2, () => `ctx.commands.destroy(${target(g)});`],
    [2, () => `ctx.commands.remove(${target(g)}, ${dice.pick([component(), 'Mark'])});`],
    [3, () => `ctx.commands.emplaceOrReplace(${target(g)}, ${component()}, ${values(g)});`],
    [1, () => `ctx.commands.emplaceOrReplace(${target(g)}, ${dice.pick([component(), 'Mark'])});`],
    [0.2, () => `ctx.commands.emplace(${target(g)}, ${dice.pick(['Mark', `${component()}, ${values(g)}`])});`],
    [2, () => `ctx.commands.patch(${target(g)}, ${dice.pick([component(), 'Fixed'])}, ${values(g)});`],
    [2, () => `ctx.commands.increment(${target(g)}, ${dice.pick([component(), 'Fixed'])}, ${amounts(g)});`],
    [0.5, () => 'ctx.commands.create();'],
    [3, () => `ctx.emit(Report, ${values(g)});`],
    [2, () => `ctx.emit(Hit, { roll: ${amount(g)}, who: ${target(g)} });`],
    [0.5, () => `ctx.emit(Ping${dice.pick(['', ', {}'])});`],
  ]);
}

function spawn(g: Author): string {
  const declaration = local(g, 'made', 'ctx.commands.create()', (name) => ({ created: [name] }));
  return `${declaration}\nctx.commands.emplace(${g.scope.created.at(-1)}, Extra, ${values(g)});`;
}

/** Commands and events, for some entities or for all. */
export const commands: Feature = {
  statement: [
    [5, (g) => g.has('ctx') && command(g)],
    [4, (g) => g.has('ctx') && `if (${g.condition(1)}) ${command(g)}`],
    [3, (g) => g.has('ctx') && spawn(g)],
    [0.1, (g) => g.has('system') && g.scope.created.length > 0 && `if (${g.condition(1)}) a.other = ${target(g)};`],
  ],
};

/** An event for a few entities. */
export const rareEvents: Feature = {
  statement: [
    [
      0.5,
      (g) =>
        g.has('system') &&
        `if (fixed.flag && ${g.condition(1)}) ctx.emit(Hit, { who: ctx.entity, roll: ctx.random() });`,
    ],
  ],
};

/** A command that cannot be compiled, which leaves the rows that reach it to JavaScript. */
export const uncompiledCommands: Feature = {
  statement: [
    [3, (g) => g.has('ctx') && `if (${g.condition(1)}) ctx.emit(Hit, { roll: String(${g.number(1)}).length });`],
  ],
};
