import {
  array,
  bool,
  component,
  entity,
  enumOf,
  f32,
  f64,
  i8,
  i64,
  Registry,
  read,
  relation,
  string,
  system,
  u32,
} from 'silva-ecs';
import { simd } from 'silva-ecs/simd';
import { describe, expect, it } from 'vitest';
import { compiled, contents, onBoth } from '../support/pair.js';

const Gun = component('Gun', { target: entity, power: f64, shots: i8 });
const Hull = component(
  'Hull',
  {
    hp: f32,
    dents: i8,
    score: u32,
    lit: bool,
    mode: enumOf('calm', 'angry'),
    foe: entity,
    note: string(8),
    at: array(f32, 2),
  },
  { hp: 1, dents: 3, note: 'new' },
);
const Vector = component('Vector', { x: f32, y: f32 });
const Bank = component('Bank', { coins: i64, rate: f32 });
const Chases = relation('Chases');
const RECOIL = { hp: -0.1, score: -1.5 };
const uses = () => [Hull, Vector, Chases, RECOIL];

function populate(registry) {
  const ids = registry.createMany(203, Hull, Chases);
  ids.forEach((id, n) => {
    registry.emplace(id, Gun, { target: ids[(n * n) % 41], power: (n - 90) / 7, shots: n % 6 });
    registry.emplace(id, Vector, { x: n / 3, y: -n });
  });
  registry.destroy(ids[4]);
  registry.remove(ids[9], Hull);
}

/** A system counts as compiled even if its kernel leaves every command to JavaScript. Only the kernel tells. */
function kernelOf(subject) {
  let kernel = null;
  const compile = (source) => {
    const compilation = simd.compile(source);
    return { refresh: (block) => (kernel = compilation.refresh(block)) };
  };
  const registry = new Registry({ compiler: { ...simd, compile } });
  registry.addSystem(subject);
  registry.explain();
  return kernel;
}

const CASES = {
  'amounts that only the sum rounds or wraps': (gun, _, { commands }) => {
    commands.increment(gun.target, Hull, { hp: gun.power, dents: gun.power * 9, score: gun.power });
  },
  'every kind of value': (gun, v, { commands, entity }) => {
    const mode = gun.power > 0 ? 'angry' : 'calm';
    commands.patch(gun.target, Hull, {
      dents: gun.power * 99,
      lit: v.x > 9,
      mode,
      foe: entity,
      note: 'hit',
      at: [v.x, 1],
    });
  },
  'fields that only some rows give': (gun, _, { commands, entity }) => {
    commands.patch(entity, Hull, { hp: gun.shots > 2 ? 5 : undefined, score: 7, note: undefined });
    commands.increment(gun.target, Hull, { dents: gun.shots < 2 ? 1 : undefined, hp: 0.1 });
    commands.patch(entity, Chases, { target: gun.shots === 1 ? gun.target : undefined });
  },
  'a choice of objects and of components': (gun, _, { commands, entity }) => {
    commands.increment(entity, Hull, gun.shots > 2 ? { hp: gun.power } : { dents: 1, score: 2 });
    commands.patch(gun.target, gun.shots > 3 ? Hull : Vector, {});
  },
  'an outer object and a reference': (gun, v, { commands }) => {
    commands.increment(gun.target, Hull, RECOIL);
    commands.increment(gun.target, Vector, v);
    if (gun.shots === 5) commands.patch(gun.target, Vector, v);
  },
  'provisional ids': (gun, _, { commands, entity }) => {
    if (gun.shots !== 2) return;
    const decoy = commands.create();
    commands.emplace(decoy, Hull);
    commands.increment(decoy, Hull, { hp: gun.power });
    commands.patch(entity, Hull, { foe: decoy });
    commands.patch(entity, Chases, { target: decoy });
  },
  'a loop of varying length': (gun, _, { commands, random }) => {
    for (let shot = 0; shot < gun.shots; shot++) {
      commands.increment(gun.target, Hull, { hp: random() * shot });
      if (shot === 3) commands.patch(gun.target, Hull, { hp: shot });
    }
  },
  'an unrolled loop': (gun, _, { commands }) => {
    for (let n = 0; n < 3; n++) commands.increment(gun.target + n, Hull, { hp: gun.power / (n + 1) });
  },
};

describe('patches and increments in a kernel', () => {
  it.each(Object.entries(CASES))('equal those of JavaScript, with %s', (_, run) => {
    const Fire = system('Fire', [read(Gun), read(Vector)], run, { uses });
    expect(kernelOf(Fire).defers).toMatch(/none|failures/);
    onBoth([Fire], (registry) => {
      populate(registry);
      const before = JSON.stringify(contents(registry));
      const heard: number[] = [];
      for (const C of [Hull, Vector, Chases]) registry.onUpdate(C).connect((_, id) => heard.push(id));
      for (let frame = 0; frame < 3; frame++) registry.update();
      expect(JSON.stringify(contents(registry))).not.toBe(before);
      return [heard, registry.entities().map((id) => [...registry.related(id, Chases)])];
    });
  });

  it('leave to JavaScript the rows whose values cannot be compiled', () => {
    const Pay = system(
      'Pay',
      [Gun],
      (gun, { commands, entity }) => {
        gun.power++;
        if (gun.shots === 1) commands.patch(entity, Bank, { coins: BigInt(gun.shots) });
      },
      { uses: () => [Bank] },
    );
    expect(kernelOf(Pay).defers).toBe('rows');
    const coins = onBoth([Pay], (registry) => {
      const ids = [0, 1].map((shots) => registry.spawn().emplace(Gun, { shots }).emplace(Bank).id);
      registry.update();
      const paid = ids.map((id) => registry.get(id, Bank).coins);
      registry.clear(Bank);
      return paid;
    });
    expect(coins).toEqual([0n, 1n]);
  });

  it.each([
    [
      /Hull.lit has the type bool/,
      (gun, ctx) => gun.shots === 5 && ctx.commands.increment(gun.target, Hull, { lit: true }),
    ],
    [
      /Hull.hp takes a number/,
      (gun, ctx) => ctx.commands.increment(gun.target, Hull, { hp: gun.shots === 5 ? null : 1 }),
    ],
    [/Hull.foe takes an entity/, (gun, ctx) => ctx.commands.patch(gun.target, Hull, { foe: gun.shots === 5 ? -2 : 1 })],
  ])('fail at the row where JavaScript does: %s', (message, run) => {
    const registry = compiled(system('Faulty', [read(Gun)], run, { uses }));
    populate(registry);
    expect(() => registry.update()).toThrow(new RegExp(`entity 5v0: ${message.source}`));
  });
});
