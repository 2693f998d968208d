import {
  array,
  bool,
  changed,
  component,
  entity,
  enumOf,
  f32,
  f64,
  i8,
  i16,
  Registry,
  read,
  system,
  u32,
} from 'silva-ecs';
import { describe, expect, it } from 'vitest';
import { failureOf } from '../support/systems.ts';
import { ChildOf, contentsOf, Frozen, Health, PAGE, Position, randomSource, Velocity } from '../support.ts';

const Caller = component('Caller');
const Mixed = component('Mixed', { a: f64, b: i8, c: i16, d: u32, on: bool, mode: enumOf('x', 'y'), who: entity });
const Lists = component('Lists', { points: array(f32, 3), friends: array(entity, 2) });
const COMPONENTS = [Position, Velocity, Health, Frozen, Mixed, Lists, ChildOf];
const CALLERS = 160;
const FRAMES = 4;

/** Values with gaps, and with numbers that must be rounded or wrapped. `someone` gives an id. */
function valuesFor(Component, random, someone) {
  const number = () => [(random() - 0.5) * 1e10, random() * 300, -0, NaN][Math.floor(random() ** 2 * 4)];
  const makers = {
    bool: () => random() < 0.5,
    enum: () => 'y',
    entity: someone,
    array: ({ length, element }) => Array.from({ length }, element.kind === 'entity' ? someone : number),
  };
  const given = Component.fields.filter(() => random() < 0.8);
  return Object.fromEntries(given.map(({ name, type }) => [name, (makers[type.kind] ?? number)(type)]));
}

const numbersIn = (Component, values) =>
  Object.fromEntries(Object.entries(values).filter(([name]) => /^[fiu]\d/.test(Component.schema[name].kind)));

/** Issues a frame's commands. Neighbouring calls mostly do alike, so that runs form, and end in every way. */
function script(seed, known) {
  const random = randomSource(seed);
  const pick = (list) => list[Math.floor(random() * list.length)];
  const newHabit = () => ({
    spawns: pick([0, 1, 1, 3]),
    destroys: pick([0, 0, 1, 4]),
    edits: pick([0, 0, 1, 5]),
    parts: COMPONENTS.filter(() => random() < 0.4).sort(() => random() - 0.5),
    verb: pick(['emplace', 'emplaceOrReplace']),
    noise: pick([0, 0, 0.5]),
  });
  const steadiness = pick([0.5, 0.95, 0.998]);
  let habit = newHabit();
  return (commands) => {
    if (random() > steadiness) habit = newHabit();
    const made = [];
    const someone = () => pick(random() < 0.5 && made.length > 0 ? made : known);
    const give = (verb, id, C) => commands[verb](id, C, valuesFor(C, random, someone));
    for (let n = 0; n < habit.spawns; n++) {
      made.push(commands.create());
      for (const C of habit.parts) give(habit.verb, made[random() < habit.noise / 50 ? 0 : n], C);
    }
    for (let n = 0; n < habit.edits; n++) {
      const C = pick(COMPONENTS);
      if (random() < 0.5) give('patch', someone(), C);
      else commands.increment(someone(), C, numbersIn(C, valuesFor(C, random, someone)));
    }
    for (let n = 0; n < habit.destroys; n++) commands.destroy(someone());
    if (random() < habit.noise) give('emplaceOrReplace', someone(), pick(COMPONENTS));
    if (random() < habit.noise) commands.remove(someone(), pick(COMPONENTS));
  };
}

/** What each command means, in the registry's own calls. */
function directly(registry) {
  // A call names only the entities that it has made and those that were there from the start.
  const made = new Set();
  const withValues = (verb) => (id, C, values) => {
    const pointsAtDead = C === ChildOf && 'target' in values && !registry.valid(values.target);
    if (registry.valid(id) && !pointsAtDead) registry[verb](id, C, values);
    else if (registry.valid(id) && made.has(id)) registry.destroy(id);
  };
  const holds = (id, C) => registry.valid(id) && registry.has(id, C);
  const add = (amounts) => (value) => {
    for (const name in amounts) value[name] += amounts[name];
  };
  return {
    create: () => {
      const id = registry.create();
      made.add(id);
      return id;
    },
    destroy: (id) => registry.valid(id) && registry.destroy(id),
    remove: (id, C) => registry.valid(id) && registry.remove(id, C),
    emplace: withValues('emplace'),
    emplaceOrReplace: withValues('emplaceOrReplace'),
    patch: (id, C, values) => holds(id, C) && withValues('patch')(id, C, values),
    increment: (id, C, amounts) => holds(id, C) && registry.patch(id, C, add(amounts)),
  };
}

/** Each watches something, and may return what it has collected in a frame. */
const WATCHES = [
  (registry, log) => registry.onConstruct(Health).connect((_, id) => log.push(['+', id, registry.count(Position)])),
  (registry, log) => registry.onUpdate(Mixed).connect((_, id) => log.push(['=', id, registry.get(id, Mixed).a])),
  (registry, log) =>
    registry.onDestroy(Frozen).connect((_, id) => log.push(['-', id, registry.alive, registry.create()])),
  (registry) => registry.requires(Lists, Frozen),
  ...[[Velocity], [changed(Position)], []].map((terms) => (registry, _, collectors) => {
    const observer = registry.observe(...terms);
    collectors.push(() => [observer.entered(), observer.exited()]);
  }),
];

/** Everything that can be seen of some frames, whose commands go through the log or straight to the registry. */
function play(seed, deferred) {
  const random = randomSource(Math.imul(seed, 0x9e3779b1));
  const registry = new Registry({ autoPack: false });
  const [log, collectors] = [[], []];
  registry.register(...COMPONENTS);
  const callers = registry.createMany(CALLERS, Caller);
  // Some runs begin just short of a page's end.
  const others = registry.createMany(seed % 8 === 0 ? PAGE - CALLERS - 50 : 300, Position);
  for (const watch of WATCHES) if (random() < 0.2) watch(registry, log, collectors);
  let act = null;
  registry.addSystem(system('Act', [Caller], ({ commands }) => act(commands)));
  for (let frame = 0; frame < FRAMES; frame++) {
    act = script(random() * 2 ** 32, [...others.slice(-50), ...registry.entities().slice(CALLERS).slice(-400)]);
    let caller = null;
    try {
      if (deferred) registry.update();
      else for (caller of callers) act(directly(registry));
    } catch (error) {
      const prefix = `A command of the system Act failed on entity ${caller}v0: `;
      log.push(deferred ? error.message : prefix + error.message);
    }
    log.push(
      collectors.map((collect) => collect()),
      COMPONENTS.map((C) => registry.count(C)),
    );
  }
  return { log, contents: contentsOf(registry), next: registry.createMany(20) };
}

const asText = (value) =>
  JSON.stringify(value, (_, part) => (typeof part === 'number' ? (Object.is(part, -0) ? '-0' : `${part}`) : part), 1);

describe('a sync point', () => {
  it('gives the ids, rows, values, signals and errors of one call after another', () => {
    let failures = 0;
    for (let seed = 1; seed <= 64; seed++) {
      const [actual, expected] = [play(seed, true), play(seed, false)];
      if (asText(actual) !== asText(expected)) expect(actual, `seed ${seed}`).toStrictEqual(expected);
      failures += expected.log.filter((line) => typeof line === 'string').length;
    }
    expect(failures).toBeGreaterThan(0);
    expect(failures).toBeLessThan(32 * FRAMES);
  });

  it('keeps every spawn before the one that finds no memory, whole', () => {
    const spawn = (commands, x) => {
      const id = commands.create();
      commands.emplace(id, Position, { x });
      commands.emplace(id, Health, { hp: x });
    };
    for (let maxBytes = 100_000; maxBytes < 400_000; maxBytes += 30_000) {
      const [deferred, direct] = [0, 1].map(() => {
        const registry = new Registry({ maxBytes, autoPack: false });
        registry.addSystem(system('Fill', [], ({ commands }) => fill(registry === deferred ? commands : undefined)));
        return registry;
      });
      const fill = (commands) => {
        for (let x = 0; commands && x < 3 * PAGE; x++) spawn(commands, x);
      };
      const { cause } = failureOf(() => deferred.update());
      direct.update();
      expect(cause.code).toBe('OUT_OF_MEMORY');
      expect(() => fill(direct)).toThrow(cause.message);
      const summary = (registry) => [
        registry.alive,
        [...registry.view(read(Position), read(Health))].map(([id, p, h]) => id + p.x + h.hp),
        registry.count(Position),
      ];
      expect(summary(deferred)).toEqual(summary(direct));
    }
  });
});
