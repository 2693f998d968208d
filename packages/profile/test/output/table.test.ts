import { component, f32, system } from 'silva-ecs';
import { Profiler } from 'silva-ecs/profile';
import { describe, expect, it } from 'vitest';
import { game, Position, run, stoppedClock, world } from '../support.ts';

function recorded(name = 'Slow') {
  const pass = stoppedClock();
  const registry = world([system(name, [Position], () => pass(0.002))]);
  registry.spawn().emplace(component(`${name} data`, { x: f32 }));
  registry.addSystem('Draw', () => pass(0.5));
  const profiler = new Profiler(registry);
  run(registry, 3);
  return profiler;
}

describe('the table', () => {
  it('has a row for each system, and calls the projection what it is', () => {
    const table = recorded().table();
    expect(table).toMatch(/^Slow +js +1,000 +2000 +500 k +4\.00 MB +100% +1 +2\.00 ms /m);
    expect(table).toMatch(/^Draw +js( +-){5} +1 +500 µs /m);
    expect(table).toMatch(/^Frame +p50 2\.50 ms/m);
    expect(table).toMatch(/^Projection .*16 cores[\s\S]*not a measurement/m);
  });

  it('draws bars by time, whatever the throughput', () => {
    const table = game().table();
    expect(table).toMatch(/^Heavy .* 16\.0 ms █{10}$/m);
    expect(table).toMatch(/^Second .* 8\.00 ms █{5}$/m);
    expect(table).toMatch(/^Light 0 .* 24\.0 µs$/m);
  });

  it('gives three pieces of advice with their time, and the rest when asked', () => {
    const profiler = game();
    const { length } = profiler.report().advice;
    expect(profiler.table().match(/^ {2}(up to|no saving).*? {2}\w+/gm)).toEqual([
      '  up to 16.0 ms  Heavy',
      '  up to 8.00 ms  Second',
      '  up to 4.00 ms  Third',
    ]);
    expect(profiler.table()).toContain(`table({ allAdvice: true }) shows ${length - 3} lesser notes.`);
    expect(profiler.table({ allAdvice: true }).match(/^ {2}(up to|no saving)/gm)).toHaveLength(length);
  });

  it('folds even the first advice away if it is about a trifle', () => {
    const table = game({ Trifle: 0.3 }, (registry, pass) => registry.addSystem('Draw', () => pass(20))).table();
    expect(table).toContain('Nothing was found that would save much.');
    expect(table).not.toContain('up to');
  });

  it('keeps its width however long a name is', () => {
    const name = 'Long'.repeat(15);
    const lines = game({ [name]: 1 })
      .table()
      .split('\n');
    expect(lines).toContain(name);
    expect(Math.max(...lines.map(({ length }) => length))).toBeLessThanOrEqual(110);
  });

  it('stops after the frame time when brief', () => {
    expect(recorded().table({ brief: true })).toMatch(/over 3 frames$/);
  });

  it('spells out the control characters of a name', () => {
    const table = recorded('a\x1b[2J\nb').table();
    expect(table).toContain('a\\u001b[2J\\u000ab ');
    expect(table).not.toContain('\x1b');
  });
});
