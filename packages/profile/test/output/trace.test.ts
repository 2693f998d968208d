import { system } from 'silva-ecs';
import { Profiler } from 'silva-ecs/profile';
import { describe, expect, it } from 'vitest';
import { Position, run, stoppedClock, world } from '../support.ts';

function recorded(name) {
  const pass = stoppedClock();
  const registry = world([system(name, [Position], () => pass(0.002))]);
  registry.addSystem('Draw', () => pass(0.5));
  const profiler = new Profiler(registry);
  run(registry, 3);
  return profiler;
}

describe('the trace', () => {
  it('nests each range in its frame, in microseconds, under its own name', () => {
    const name = '<img onerror="x">\\';
    const { traceEvents } = JSON.parse(recorded(name).trace());
    const slices = traceEvents.filter(({ cat }) => cat === 'frame' || cat === 'system');
    expect(slices).toHaveLength(9);
    expect(slices.slice(3, 6)).toMatchObject([
      { name: 'frame', ph: 'X', tid: 1, ts: 1_002_500, dur: 2500 },
      { name, ph: 'X', tid: 1, ts: 1_002_500, dur: 2000 },
      { name: 'Draw', ph: 'X', tid: 1, ts: 1_004_500, dur: 500 },
    ]);
    expect(traceEvents).toContainEqual(
      expect.objectContaining({ name: 'thread_name', tid: 1, args: { name: 'main' } }),
    );
  });
});
