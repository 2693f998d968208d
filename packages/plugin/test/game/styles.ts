import * as ecs from 'silva-ecs';
import { Position, Velocity } from './components.js';
// biome-ignore lint/suspicious/noImportCycles: the plugin must cope with one.
import { bend } from './cycle.js';
import { DRAG, Mood, type Point, state } from './settings.js';

// The other ways in which programs are written.

export const BEND = 0.01;

namespace Shapes {
  const SIDES = 4;
  export function corner(x: number): number {
    return x / SIDES;
  }
}

class Physics {
  static gravity = 9.8;
  pull = 1;

  static get half(): number {
    return Physics.gravity * 0.5 * DRAG;
  }
}

const byMood = {
  [Mood.Calm](x: number): number {
    return x * DRAG;
  },
  [Mood.Angry](x: number): number {
    return x / DRAG;
  },
};

class Level extends Physics {
  readonly weaken = (x: number): number => x / (this.pull + DRAG);
  readonly fall = ecs.system('This', [Velocity], (v, { dt }) => {
    v.y -= this.weaken(Physics.half) * this.pull * dt;
  });
}
export const level = new Level();

const define = ({ name, run }: { name: string; run: (p: Point) => void }) =>
  ecs.system(name, [Position], run, { precision: 'f64' });

function createDrift(rate: number) {
  function drift(x: number): number {
    return byMood[state.mood](x) + rate;
  }
  return define({
    name: 'Factory',
    run(p) {
      p.x = drift(p.x) + Shapes.corner(bend(p.y)) * LATER;
    },
  });
}

export default [level.fall, createDrift(0.1)];

const LATER = 0.5;
