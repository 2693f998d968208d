import { array, chunkSystem, component, f32, read, singleton, system } from 'silva-ecs';
import { Profiler } from 'silva-ecs/profile';
import { simd } from 'silva-ecs/simd';
import { describe, expect, it } from 'vitest';
import { Move, Position, run, stoppedClock, Velocity, world } from '../support.ts';

function adviceOn(systems, kind, options = { compiler: simd }) {
  const registry = world(systems, 100, options);
  const profiler = new Profiler(registry);
  run(registry, 1);
  return profiler.report().advice.flatMap((advice) => (advice.kind === kind ? advice.message : []));
}

describe('advice', () => {
  it('names the variable that kept a system in JavaScript', () => {
    const GRAVITY = 9.8;
    const Fall = system('Fall', [Velocity], (v) => (v.y -= GRAVITY));
    expect(adviceOn([Fall, Move], 'javascript')).toEqual([
      expect.stringMatching(/^Fall stayed JavaScript because it captures `GRAVITY`.*silva-ecs\/plugin/),
    ]);
  });

  it('gives the cure of the first obstacle, and counts the others', () => {
    const Shake = system('Shake', [Velocity], (v) => {
      v.x = Math.random();
      v.y = Math.random();
    });
    expect(adviceOn([Shake], 'javascript')).toEqual([
      expect.stringMatching(/Math\.random.* Use `ctx\.random\(\)`\. explain\(\) lists 1 more/),
    ]);
  });

  it('says once that there is no compiler', () => {
    const Rise = system('Rise', [Velocity], (v) => v.y++);
    expect(adviceOn([Rise, Move], 'javascript', {})).toEqual([expect.stringContaining('no compiler')]);
  });

  it('says why two systems cannot share a stage, and nothing of those that can', () => {
    const Wrap = system('Wrap', [Position], (p) => (p.x %= 9));
    const Drag = system('Drag', [Velocity], (v) => (v.x *= 0.9));
    expect(adviceOn([Wrap, Drag], 'conflict')).toEqual([]);
    expect(adviceOn([Move, Wrap, Drag], 'conflict')).toEqual([
      'Move and Wrap cannot share a stage because both write Position.',
      'Move and Drag cannot share a stage because Move reads Velocity, which Drag writes.',
    ]);
    expect(adviceOn([Drag, Move], 'conflict')).toEqual([
      'Drag and Move cannot share a stage because Drag writes Velocity, which Move reads.',
    ]);
  });

  it('points at heavy work that cannot be split, the heaviest first', () => {
    const pass = stoppedClock();
    const serial = (name, ms) => system(name, [read(Position), singleton(name, { x: f32 })], () => pass(ms));
    expect(adviceOn([serial('Light', 0.1), serial('Heavy', 3), serial('Heavier', 5)], 'one-thread')).toEqual([
      expect.stringMatching(/^Heavier takes 62% of the frame .* writes the singleton Heavier/),
      expect.stringMatching(/^Heavy takes 37%/),
    ]);
  });
});

describe('advice to use read()', () => {
  const Data = component('Data', { x: f32, list: array(f32, 2) });
  const isAdvised = (source, define = system) =>
    adviceOn([define('Test', [Data], new Function(`return ${source}`)())], 'unused-write', {}).length > 0;

  it('names the component, though another system writes it', () => {
    const Sloppy = system('Sloppy', [Position, Velocity], (p, v) => (p.x += v.x));
    const Drag = system('Drag', [Velocity], (v) => (v.x *= 0.9));
    expect(adviceOn([Drag, Sloppy], 'unused-write')).toEqual([
      expect.stringMatching(/^Sloppy asks to write Velocity and writes nothing of it.*read\(Velocity\)/),
    ]);
  });

  it.each([
    '() => {}',
    'd => d.x',
    '({ x }) => x',
    'd => { const { x } = d; }',
    'd => f(d.x, d.list[0])',
    'd => { other.d = d.x; other[d.x] = { d: 1 }; }',
    'function (d) { let a = d?.x; }',
  ])('is given for %s', (source) => expect(isAdvised(source)).toBe(true));

  it.each([
    'd => { if (never) d.x = 1; }',
    'd => d.x++',
    'd => { d.x ||= 1; }',
    'd => { [d.x] = [1]; }',
    'd => { [d.x = 1] = []; }',
    'd => { ({ a: d.x } = other); }',
    'd => { for (d.x of other); }',
    'd => { d["x"] = 1; }',
    'd => { d.list[0] = 1; }',
    'd => d.list.fill(0)',
    'd => { const { list } = d; }',
    '({ list }) => { list[0] = 1; }',
    'd => f(d)',
    'd => f({ d })',
    'd => { const alias = d; alias.x = 1; }',
    'd => d',
    '(d, ctx, late = d.x++) => {}',
    '(...all) => { all[0].x = 1; }',
    'function () { arguments[0].x = 1; }',
    'd => eval("d.x = 1")',
    '(d => { d.x = 1; }).bind(null)',
  ])('is not given for %s', (source) => expect(isAdvised(source)).toBe(false));

  it('treats the fields of a chunk as columns', () => {
    expect(isAdvised('d => d.x[0]', chunkSystem)).toBe(true);
    expect(isAdvised('d => { d.x[0] = 1; }', chunkSystem)).toBe(false);
    expect(isAdvised('({ x }) => { x[0] = 1; }', chunkSystem)).toBe(false);
  });
});
