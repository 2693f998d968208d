import {
  component,
  entity,
  event,
  f32,
  i32,
  lookup,
  nearby,
  parent,
  Registry,
  read,
  relation,
  singleton,
  system,
} from 'silva-ecs';
import { startWorkers } from 'silva-ecs/parallel';
import { Profiler } from 'silva-ecs/profile';
import { simd } from 'silva-ecs/simd';
import { checksum } from 'silva-ecs/snapshot';
import { describe, expect, it, vi } from 'vitest';

const Point = component('Point', { x: f32, y: f32 });
const State = component('State', { value: i32, friend: entity });
const ChildOf = relation('ChildOf');
const Total = singleton('Total', { value: f32 });
const Born = event('Born', { who: entity });

function game() {
  const settings = { speed: 1, mode: 'near' };
  const notes = [];
  const uses = () => [settings, notes, Point, Born];
  const systems = [
    system('Wander', [Point], (p, ctx) => (p.x += (ctx.random() - 0.5) * settings.speed), { uses }),
    system('Meet', [State, read(Point), nearby(Point, { cell: 1 })], (s, p, crowd) => (s.friend = crowd.nearest(p))),
    system('Inherit', [State, parent(ChildOf, State)], (s, above) => (s.value += above ? above.value % 7 : 1)),
    system('Follow', [State, lookup(Point)], (s, points) => (s.value ^= points.get(s.friend).x * 64)),
    system('Tally', [Total, read(Point)], (total, p) => (total.value += p.x)),
    system(
      'Breed',
      [read(State), read(Point)],
      (s, p, ctx) => {
        if (s.value % 389 !== 1) return;
        const who = ctx.commands.create();
        ctx.commands.emplace(who, Point, p);
        ctx.emit(Born, { who });
      },
      { uses },
    ),
    system(
      'Note',
      [read(State)],
      (s, ctx) => {
        if (s.value % 431 !== 2) return;
        ctx.commands.destroy(ctx.entity);
        notes.push(`${ctx.entity}`);
      },
      { uses },
    ),
    system('Moody', [Point], (p) => (p.y += settings.mode === 'near' ? 0.25 : `${p.x}`.length), { uses }),
  ];
  return { settings, notes, systems };
}

async function play(compiler, options, update = 'update') {
  const { settings, notes, systems } = game();
  const registry = new Registry({ compiler, seed: 5 });
  registry.createMany(9000, Point, State).forEach((id, n, ids) => {
    registry.patch(id, Point, { x: n % 95, y: n / 95 });
    if (n > 0) registry.emplace(id, ChildOf, { target: ids[n >> 3] });
  });
  for (const each of systems) registry.addSystem(each);
  registry.events.sink(Born).connect(({ who }) => notes.push(who));
  const pool = options && (await startWorkers(registry, options));
  const placements = [];
  for (let frame = 0; frame < 6; frame++) {
    Object.assign(settings, { speed: frame, mode: frame === 3 ? 'far' : 'near' });
    if (frame % 2)
      placements.push(
        registry
          .explain()
          .map(({ placement }) => placement)
          .join(),
      );
    await registry[update](1);
    notes.push(checksum(registry));
  }
  await pool?.stop();
  return { notes, placements };
}

describe('workers that lack the systems', () => {
  it.each([
    ['no module', { workers: 2 }, 'update'],
    ['no module', { workers: 2 }, 'updateAsync'],
    [
      'a module of other systems',
      { workers: 1, module: new URL('./fixtures/fusable.js', import.meta.url) },
      'updateAsync',
    ],
  ])('run their kernels with the result of JavaScript: %s, %j, %s', async (_, options, update) => {
    const [expected, actual] = [await play(), await play(simd, options, update)];
    expect(expected.notes.filter((note) => typeof note === 'number').length).toBeGreaterThan(20);
    expect(actual.notes).toEqual(expected.notes);
    expect(actual.placements).toEqual(['split', 'main', 'split'].map((last) => 'split,'.repeat(7) + last));
  });

  it('do the work, also of a system that is swapped in, and fail as one thread does', async () => {
    const registry = new Registry({ compiler: simd });
    const [first] = registry.createMany(5000, State);
    registry.addSystem(system('Count', [State], (s) => s.value++));
    const pool = await startWorkers(registry, { workers: 1 });
    registry.replaceSystem(system('Count', [State], (s) => (s.value += 5)));
    const profiler = new Profiler(registry);
    await registry.updateAsync();
    expect(registry.get(first, State).value).toBe(5);
    expect(profiler.report().threads[1].busyMs).toBeGreaterThan(0);
    registry.addSystem(
      system('Fail', [read(State), lookup(Point)], (_, points, ctx) => void (ctx.entity > 4500 && points.get(0))),
    );
    await expect(registry.updateAsync()).rejects.toThrow(/Fail.*entity 4501v0.*has no Point/);
    await pool.stop();
  });

  it('are not started for a registry that has no compiler', async () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    expect(await startWorkers(new Registry(), { workers: 1 })).toMatchObject({
      size: 0,
      reason: expect.stringContaining('no compiler'),
    });
    warn.mockRestore();
  });

  it('say what to do about a module that exists only as TypeScript', async () => {
    const module = new URL('./kernel-worker.test.js', import.meta.url);
    await expect(startWorkers(new Registry(), { workers: 1, module })).rejects.toThrow('leave out the option module');
  });
});
