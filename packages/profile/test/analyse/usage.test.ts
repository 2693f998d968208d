import { array, chunkSystem, component, f32, system } from 'silva-ecs';
import { describe, expect, it } from 'vitest';
import { adviceOn, Position, Velocity } from '../support.ts';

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
