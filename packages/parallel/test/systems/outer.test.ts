import { Registry, read } from 'silva-ecs';
import { Profiler } from 'silva-ecs/profile';
import { simd } from 'silva-ecs/simd';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { fixture, METHODS, poolFor } from '../support.js';

const ROWS = 10_000;
let instances = 0;

/** A registry with a module instance of its own, as a program's main thread has. */
async function game(names: string[], compiler?, workers = 0) {
  const module = await import(`${fixture('outer.js')}?instance=${instances++}`);
  const { Body, Trail, Total, Rang, systems } = module;
  const registry = new Registry({ compiler });
  for (const [n, id] of registry.createMany(ROWS, Body, Trail).entries()) registry.patch(id, Body, { x: n / 8, n });
  const heard = [];
  registry.events.sink(Rang).connect(({ x }) => heard.push(x));
  for (const name of names) registry.addSystem(systems.find((each) => each.name === name));
  await poolFor(registry, { module: fixture('outer.js'), workers });
  const outcome = () => {
    let sum = 0;
    registry.view(read(Body), read(Trail)).each((body, trail) => {
      sum = (sum * 1.0001 + body.x + trail.x) % 1e9;
    });
    return { sum, total: registry.singleton(Total).x, heard: heard.splice(0), ...module.state() };
  };
  return { registry, module, outcome, plan: (name) => registry.explain().find((each) => each.name === name) };
}

const CHANGES = [
  () => {},
  ({ tuning }) => (tuning.pull = 3.25),
  ({ tuning }) => (tuning.mode = 'scale'),
  ({ set }) => set({ level: 3 }),
  ({ set }) => set({ level: 1, curve: (x) => x / 4 }),
  ({ tuning }) => (tuning.deep = { k: 7 }),
  ({ tuning }) => Object.assign(tuning, { pull: true, mode: 'add' }),
  ({ tuning }) => Object.assign(tuning, { pull: 0.5 }),
];

/** Under `updateAsync`, whatever may leave the main thread does. */
async function runsOnWorkers({ registry }) {
  const profiler = new Profiler(registry);
  for (let frame = 0; frame < 3; frame++) await registry.updateAsync();
  const { threads } = profiler.report();
  profiler.stop();
  return threads.slice(1).some(({ busyMs }) => busyMs > 0);
}

function warnings() {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  return warn.mock.calls;
}

describe.each(METHODS)('under %s, two workers equal plain JavaScript on one thread', (_, step) => {
  it.each([
    ['compiled', simd, ['Pull', 'Store', 'Follow', 'Ring', 'Tally']],
    ['compiled, behind a system that changes a variable', simd, ['Ring', 'Raise', 'Pull', 'Look', 'Follow', 'Store']],
    ['not compiled', undefined, ['Pull', 'Look', 'Store', 'Follow', 'Ring', 'Tally']],
    ['not compiled, behind a system that changes a variable', undefined, ['Ring', 'Raise', 'Look']],
  ])('%s', async (_, compiler, names) => {
    const [shared, plain] = [await game(names, compiler, 2), await game(names)];
    for (const change of CHANGES) {
      for (const each of [shared, plain]) change(each.module);
      for (let frame = 0; frame < 3; frame++) {
        await step(shared.registry);
        plain.registry.update();
        expect(shared.outcome(), `${change}`).toEqual(plain.outcome());
      }
    }
    for (const name of names.filter((each) => compiler && !/Raise|Look/.test(each)))
      expect(shared.plan(name)).toMatchObject({ backend: 'simd', placement: 'split' });
  });

  it.each([
    ['compiled', simd],
    ['not compiled', undefined],
  ])(
    'with tables, sums and lookups, whose values a listener and an exclusive system change, %s',
    async (_, compiler) => {
      const [shared, plain] = [await game(['Mark', 'Weigh'], compiler, 2), await game(['Mark', 'Weigh'])];
      for (const { registry, module } of [shared, plain]) {
        const { systems, tuning, aim, Rang } = module;
        const add = (name, options?) =>
          registry.addSystem(
            systems.find((each) => each.name === name),
            options,
          );
        registry.events.sink(Rang).connect(() => {
          tuning.pull += 0.25;
          tuning.table[2]++;
        });
        registry.addSystem('Aim', () => {
          aim.at += 100;
          tuning.bytes[0]++;
        });
        add('Chase');
        for (const name of ['Pull', 'Follow']) add(name, { phase: 'late' });
      }
      for (let frame = 0; frame < 6; frame++) {
        await step(shared.registry);
        plain.registry.update();
        expect(shared.outcome()).toEqual(plain.outcome());
      }
      for (const name of compiler ? ['Mark', 'Weigh', 'Chase'] : [])
        expect(shared.plan(name)).toMatchObject({ backend: 'simd', placement: 'split' });
    },
  );

  it("in the error of a kernel's row, which has the main thread's values", async () => {
    const { registry, module, plan } = await game(['Reach'], simd, 2);
    await step(registry);
    module.set({ level: 4 });
    expect(plan('Reach')).toMatchObject({ backend: 'simd', placement: 'split' });
    await expect(step(registry)).rejects.toMatchObject({ code: 'SYSTEM_FAILED', cause: { message: 'level 4' } });
  });
});

describe('a kernel', () => {
  it('runs on workers with values that they do not have, also after it is compiled again', async () => {
    const world = await game(['Pull', 'Store'], simd, 2);
    world.module.tuning.pull = 9;
    expect(await runsOnWorkers(world)).toBe(true);
    world.module.tuning.mode = 'scale';
    expect(await runsOnWorkers(world)).toBe(true);
  });

  it('waits for one whose output it reads', async () => {
    const { plan } = await game(['Store', 'Follow'], simd, 1);
    expect(plan('Follow').waitsFor).toEqual([{ name: 'Store', reason: expect.stringContaining('outer value') }]);
  });

  it('says why its deferred rows run on the main thread', async () => {
    const { plan, module } = await game(['Ring', 'Tally'], simd, 1);
    expect(plan('Ring').reason).not.toContain('main thread');
    expect(plan('Tally').reason).toMatch(/run on the main thread, because it changes `stats.order`/);
    module.set({ level: 2 });
    expect(plan('Ring').reason).toMatch(/run on the main thread, because it reads `level`, which differs/);
  });

  it.each([
    ['Pull', simd],
    ['Weigh', simd],
    ['Chase', simd],
    ['Ring', simd],
    ['Ring', undefined],
  ])('sees one value for all rows when it changes during updateAsync (%s)', async (name, compiler) => {
    const [shared, plain] = [await game([name], compiler, 2), await game([name])];
    for (let frame = 0; frame < 4; frame++) {
      const pending = shared.registry.updateAsync();
      plain.registry.update();
      for (const { module } of [shared, plain]) {
        module.tuning.pull += 1;
        module.tuning.table[0] += 1;
        module.aim.at += 1;
      }
      await pending;
      expect(shared.outcome()).toEqual(plain.outcome());
    }
  });

  it('on the main thread sees one value for all rows too, when it has waited for the workers', async () => {
    const [shared, plain] = [await game(['Pull'], simd, 2), await game(['Pull'])];
    for (const { registry, module } of [shared, plain])
      registry.addSystem(
        module.systems.find(({ name }) => name === 'Ring'),
        { mainThread: true },
      );
    expect(shared.plan('Ring')).toMatchObject({ backend: 'simd', stage: 1 });
    const pending = shared.registry.updateAsync();
    plain.registry.update();
    for (const { module } of [shared, plain]) module.tuning.pull += 1;
    await pending;
    expect(shared.outcome()).toEqual(plain.outcome());
  });
});

describe('a JavaScript system with a declared scope', () => {
  it.each([
    ['level', ({ set }, on) => set({ level: on ? 2 : 1 })],
    ['tuning.deep.k', ({ tuning }, on) => (tuning.deep = { k: on ? 3 : 2 })],
    ['tuning.table', ({ tuning }, on) => (tuning.table[1] = on ? 0.5 : 2)],
    ['tuning.bytes', ({ tuning }, on) => (tuning.bytes[2] = on ? 0 : 3)],
    ['curve', ({ set }, on) => set({ curve: on ? (x) => x / 3 : (x) => x / 2 })],
  ])('leaves the workers while %s differs from theirs', async (name, toggle) => {
    const world = await game(['Look'], undefined, 1);
    // Enough frames for the check to become generated code.
    for (let frame = 0; frame < 4; frame++) expect(await runsOnWorkers(world)).toBe(true);
    toggle(world.module, true);
    expect(await runsOnWorkers(world)).toBe(false);
    expect(world.plan('Look')).toMatchObject({ placement: 'main', reason: expect.stringContaining(`\`${name}\``) });
    toggle(world.module, false);
    expect(world.plan('Look').placement).toBe('split');
    expect(await runsOnWorkers(world)).toBe(true);
  });

  it('stays on the main thread if it assigns to anything outside', async () => {
    const { plan } = await game(['Raise', 'Store'], undefined, 1);
    expect(plan('Raise').reason).toContain('On the main thread: it assigns to the outer variable `visits`');
    expect(plan('Store').reason).toContain('On the main thread: it assigns to `scratch.last`');
  });
});

describe.each([
  ['without a compiler', undefined],
  ['with a compiler', simd],
])('a system with no declared scope, %s,', (_, compiler) => {
  it('runs on the main thread if it assigns to a member of an outer variable after a command', async () => {
    const heard = warnings();
    const world = await game(['BareCount'], compiler, 2);
    await world.registry.updateAsync();
    expect(world.module.stats.rung).toBe(11);
    expect(world.plan('BareCount')).toMatchObject({ placement: 'main', reason: expect.stringContaining('stats.rung') });
    expect(heard).toEqual([]);
  });

  it('is split if it only reads, with one warning that leaves out definitions', async () => {
    const heard = warnings();
    const world = await game(['BareRead', 'BareRing'], compiler, 1);
    expect(await runsOnWorkers(world)).toBe(true);
    world.registry.addSystem('Later', () => {});
    world.registry.update();
    expect([world.plan('BareRead').placement, world.plan('BareRing').placement]).toEqual(['split', 'split']);
    expect(heard).toEqual([
      [expect.stringMatching(/^silva-ecs: BareRead reads `tuning`, `level`\. .*silva-ecs\/plugin/)],
    ]);
  });
});
