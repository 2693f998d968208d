import { component, f32, system } from 'silva-ecs';
import { Profiler } from 'silva-ecs/profile';
import { describe, expect, it } from 'vitest';
import { Position, run, stoppedClock, world } from '../support.ts';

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
    expect(table).toMatch(/^Slow +js +1,000 +2000 +500 k +4\.00 MB +100% +1 +2\.00 ms$/m);
    expect(table).toMatch(/^Draw +js( +-){5} +1 +500 µs$/m);
    expect(table).toMatch(/^Frame +p50 2\.50 ms/m);
    expect(table).toMatch(/^Projection .*16 cores[\s\S]*not a measurement/m);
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
