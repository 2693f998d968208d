import type { EventType } from '../schema/definition.js';
import type { Store } from '../storage/store.js';
import { Notifier } from '../world/notifier.js';
import type { World } from '../world/world.js';
import { CommandLog } from './log.js';
import { Playback } from './playback.js';
import { clearProvisionalIds, refuseProvisionalIds } from './provisional.js';

/** Whose commands a stretch of the log holds. */
export interface Author {
  readonly name: string;
  /** The system's place in its phase. */
  readonly position: number;
  /** Absent for an exclusive system. */
  readonly job?: { readonly lentIds: readonly Store[] } | undefined;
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
    for (const { name, job } of creators) refuseProvisionalIds(this.world.stores, name, job?.lentIds);
    const events = playback.events.length > 0 ? playback.events.splice(0) : undefined;
    this.clear();
    if (events !== undefined) this.deliver(events);
  }

  /** Gives up what a failed frame has recorded. */
  drop(): void {
    clearProvisionalIds(this.world.stores);
    this.clear();
  }

  private clear(): void {
    this.log.clear();
    this.sealed = this.stretches.length = this.creators.length = this.playback.events.length = 0;
  }

  private deliver(events: readonly object[]): void {
    const notifier = new Notifier(this.world);
    let next = 0;
    const trigger = (): void => this.world.events.trigger(events[next] as EventType, events[next + 1] as never);
    for (; next < events.length; next += 2) notifier.attempt(trigger);
    notifier.finish();
  }
}
