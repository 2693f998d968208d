import { hashedString, SilvaError } from '../../../base/src/index.js';
import type { CommandLog } from '../commands/log.js';
import { type Commands, Recorder } from '../commands/recorder.js';
import type { EventType } from '../schema/definition.js';
import type { Entity } from '../schema/entity.js';
import type { Schema } from '../schema/field-types.js';
import type { Values } from '../schema/infer.js';
import { randomAt, randomKey } from './random.js';

/** The last argument of every system. It is good for the call that it is passed to. */
export interface Context {
  /** The time given to `update`, or the fixed step in the fixed phase. */
  readonly dt: number;
  /** How many updates came before this one. */
  readonly frame: number;
  /** How many fixed steps came before. The fixed phase should count by it, since `frame` follows the display. */
  readonly tick: number;
  /** The entity being visited: a chunk's first in a chunk system, and `NULL_ENTITY` where there is none. */
  readonly entity: Entity;
  readonly commands: Commands;
  /**
   * A number in [0, 1) that depends only on the seed, the system's name, the entity, its earlier draws, and the tick in
   * the fixed phase or the frame in the others.
   */
  random(): number;
  /** Sends an event to the listeners of `registry.events`, at the next sync point. */
  emit<S extends Schema>(type: EventType<S>, values?: NoInfer<Values<S>>): void;
}

/** The moment that systems are run for. */
export interface FrameTime {
  dt: number;
  frame: number;
  tick: number;
  /** What random numbers go by: the tick in the fixed phase, and the frame in the others. */
  counter: number;
  seed: number;
}

/**
 * The first value of a field whose number goes to kernels. An engine keeps a field that has only ever held numbers
 * unboxed, and would then allocate a box for each call into WebAssembly.
 */
export const BOXED: number = undefined as unknown as number;

/** Its `dt` must be set before use. */
export function newFrameTime(): FrameTime {
  return { dt: BOXED, frame: 0, tick: 0, counter: 0, seed: 0 };
}

class SystemContext implements Context {
  dt = 0;
  frame = 0;
  tick = 0;
  readonly commands: Commands;
  readonly random: () => number;
  readonly emit: Context['emit'];
  readonly #site: { readonly entity: Entity };

  constructor(site: { readonly entity: Entity }, recorder: Recorder, random: () => number) {
    this.#site = site;
    this.commands = recorder.commands;
    this.random = random;
    this.emit = (type, values) => recorder.emit(type, values);
  }

  get entity(): Entity {
    return this.#site.entity;
  }
}

/** One system's context on one thread, and the state behind it. */
export class Invocation {
  readonly context: SystemContext;
  /** The hash of the system's name, as a signed integer. */
  readonly id: number;
  /** What this run's random numbers have in common. */
  key: number = BOXED;
  running = false;
  private readonly name: string;
  private readonly site: { readonly entity: Entity };
  private readonly recorder: Recorder;
  /** The entity that `draws` counts for. NaN equals no id. */
  private drawer = Number.NaN;
  private draws = 0;
  /** Whether `random` has been passed an index of 0 among those draws. */
  private isMapper = false;

  /** `site` knows the entity being visited. `onMainThread` says that the system never runs anywhere else. */
  constructor(name: string, site: { readonly entity: Entity }, log: CommandLog, onMainThread: boolean) {
    this.name = name;
    this.id = hashedString(name) | 0;
    this.site = site;
    this.recorder = new Recorder(log, this, onMainThread);
    this.context = new SystemContext(site, this.recorder, (first?: unknown, second?: unknown, third?: unknown) =>
      this.draw(first, second, third),
    );
  }

  begin(time: FrameTime): void {
    this.context.dt = time.dt;
    this.context.frame = time.frame;
    this.context.tick = time.tick;
    this.key = randomKey(time.seed, time.counter, this.id);
    this.drawer = Number.NaN;
    this.recorder.reset();
    this.running = true;
  }

  /** The entity being visited. */
  current(): Entity {
    return this.running ? this.site.entity : this.expired();
  }

  private expired(): never {
    throw new SilvaError(
      'CONTEXT_EXPIRED',
      `The ctx of ${this.name} was used after its call. Use the registry instead.`,
    );
  }

  private draw(first: unknown, second: unknown, third: unknown): number {
    const entity = this.current();
    if (entity !== this.drawer) {
      this.drawer = entity;
      this.draws = 0;
      this.isMapper = false;
    }
    if (typeof second === 'number' && third === undefined) this.refuseRange(first, second);
    return randomAt(this.key, entity, this.draws++);
  }

  /** `Array.from(numbers, ctx.random)` passes two numbers as well, but gives itself away by counting from 0. */
  private refuseRange(first: unknown, second: number): void {
    this.isMapper ||= second === 0;
    if (this.isMapper || typeof first !== 'number') return;
    throw new SilvaError('INVALID_ARGUMENT', 'ctx.random() takes no range. Write min + ctx.random() * (max - min).');
  }
}
