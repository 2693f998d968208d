import type { EventType } from '../schema/definition.js';
import type { Store } from '../storage/store.js';
import type { World } from '../world/world.js';
import { CommandLog } from './log.js';
import { Playback } from './playback.js';
import { clearProvisionalIds, refuseProvisionalIds } from './provisional.js';

/** Whose commands a stretch of the log holds. */
interface Author {
  readonly name: string;
  /** The system's place in its phase. */
  readonly position: number;
  /** `undefined` for an exclusive system. */
  readonly bound: { readonly lentIds: readonly Store[] } | undefined;
}

/** What one range of one system recorded. */
interface Stretch {
  readonly author: Author;
  /** Where the range began in the system's work. */
  readonly from: number;
  readonly start: number;
  readonly end: number;
  readonly refBase: number;
}

const inOrder = (a: Stretch, b: Stretch): number => a.author.position - b.author.position || a.from - b.from;

/** Gathers the commands and events of all threads, and applies them in the order of systems and then rows. */
export class CommandQueue {
  /** The main thread's systems record straight into it. */
  readonly log = new CommandLog();
  private readonly world: World;
  private readonly playback: Playback;
  private readonly stretches: Stretch[] = [];
  /** The systems that have made entities at this sync point. */
  private readonly creators: Author[] = [];
  /** Where the words that no stretch covers yet begin. */
  private sealed = 0;
  /** The refs that a worker sent last. A system's ranges mostly send the same, which are then parsed once. */
  private lastText = '';
  private lastRefs: readonly string[] = [];

  constructor(world: World) {
    this.world = world;
    this.playback = new Playback(world, this.log);
  }

  get isEmpty(): boolean {
    return this.log.length === 0;
  }

  /** Credits to a range what has been logged since the last call. */
  seal(author: Author, from: number, refBase = 0): void {
    const end = this.log.length;
    if (end > this.sealed) this.stretches.push({ author, from, start: this.sealed, end, refBase });
    this.sealed = end;
  }

  /** Takes in what a worker logged for a range. */
  receive(author: Author, from: number, words: Float64Array, refsAsText: string): void {
    const { log } = this;
    const refBase = log.refs.length;
    log.reserve(words.length);
    log.words.set(words, log.length);
    log.length += words.length;
    if (refsAsText !== '') {
      if (refsAsText !== this.lastText) this.lastRefs = JSON.parse(refsAsText);
      this.lastText = refsAsText;
      for (const ref of this.lastRefs) log.refs.push(ref);
    }
    this.seal(author, from, refBase);
  }

  apply(): void {
    const { playback, stretches, creators } = this;
    playback.begin();
    for (const { author, start, end, refBase } of stretches.sort(inOrder)) {
      playback.apply(author.name, start, end, refBase);
      if (playback.hasCreated && creators.at(-1) !== author) creators.push(author);
    }
    for (const { name, bound } of creators) refuseProvisionalIds(this.world.stores, name, bound?.lentIds);
    const count = playback.eventCount;
    this.clear();
    if (count > 0) this.deliver(playback.events, count);
  }

  /** Gives up what a failed frame has recorded. */
  drop(): void {
    clearProvisionalIds(this.world.stores);
    this.playback.events.length = 0;
    this.clear();
  }

  private clear(): void {
    this.log.clear();
    this.sealed = this.stretches.length = this.creators.length = this.playback.eventCount = 0;
  }

  /** A listener's error waits until all events have been heard. */
  private deliver(events: (object | undefined)[], count: number): void {
    const dispatcher = this.world.events;
    let errors: unknown[] | undefined;
    for (let next = 0; next < count; next += 2) {
      const value = events[next + 1];
      events[next + 1] = undefined;
      try {
        dispatcher.trigger(events[next] as EventType, value as never);
      } catch (error) {
        errors ??= [error];
      }
    }
    if (errors) throw errors[0];
  }
}
