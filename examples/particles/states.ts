import type { Registry } from 'silva-ecs';
import { State } from 'silva-ecs/state';
import { Glow, Position, Velocity } from './systems.js';

export const PARTICLES = 1_000_000;
const PER_FRAME = 100_000;
const FRAMES = 60;
const PAUSE_AT = 20;
const PAUSED_FRAMES = 5;

/** What the states share. */
export interface Simulation {
  registry: Registry;
  progress(state: string, done: number, total: number): void;
  /** Called when the pause ends. The engine has warmed up by then. */
  resumed(): void;
}

/** Spawns a slice of the particles each frame, so that a real game could draw a progress bar in between. */
export class Loading extends State {
  private spawned = 0;

  constructor(private readonly simulation: Simulation) {
    super();
  }

  update(): void {
    const { registry, progress } = this.simulation;
    for (const end = this.spawned + PER_FRAME; this.spawned < end; this.spawned++) {
      const n = this.spawned;
      const [x, y, z] = [(n % 100) - 50, (Math.floor(n / 100) % 100) - 50, Math.floor(n / 10_000) - 50];
      registry
        .spawn()
        .emplace(Position, { x, y, z })
        .emplace(Velocity, { x: -y / 20, y: x / 20 })
        .emplace(Glow, { heat: (n % 64) / 64 });
    }
    progress('loading', this.spawned, PARTICLES);
    if (this.spawned === PARTICLES) this.machine.replace(new Running(this.simulation));
  }
}

/** The systems run while this state is on top. */
export class Running extends State {
  private frames = 0;

  constructor(private readonly simulation: Simulation) {
    super();
  }

  update(): void {
    this.simulation.progress('running', ++this.frames, FRAMES);
    if (this.frames === PAUSE_AT) this.machine.push(new Paused(this.simulation));
    if (this.frames === FRAMES) this.machine.pop();
  }

  resume(): void {
    this.simulation.resumed();
  }
}

/** Covers Running, which keeps its frame count beneath, and then pops itself. */
class Paused extends State {
  private frames = 0;

  constructor(private readonly simulation: Simulation) {
    super();
  }

  update(): void {
    this.simulation.progress('paused', ++this.frames, PAUSED_FRAMES);
    if (this.frames === PAUSED_FRAMES) this.machine.pop();
  }
}
