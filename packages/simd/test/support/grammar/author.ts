import { type Dice, edgeNumber } from '../dice.js';
import type { Draft } from './draft.js';

/** Writes one construct, or nothing if the scope has no place for it. */
export type Rule = readonly [weight: number, write: (author: Author, depth: number) => string | false | undefined];

/** The rules of one part of the language, by what they write. A `place` is a number that can be assigned. */
export type Feature = Partial<Record<'leaf' | 'place' | 'number' | 'condition' | 'statement', readonly Rule[]>>;

export interface Callable {
  readonly call: (author: Author, depth: number) => string | false | undefined;
  /** Its size when inlined. */
  readonly size: number;
}

export interface List {
  readonly name: string;
  readonly length: number;
  readonly writable: boolean;
  /** A plain array, which an assignment can lengthen. */
  readonly plain?: boolean;
}

const EMPTY_SCOPE = {
  /** References, and objects that have all their fields. */
  writable: [] as string[],
  readable: [] as string[],
  /** Holds `ctx` where it can be named, and `system` in the system's own text. */
  given: [] as string[],
  variables: [] as string[],
  numbers: [] as string[],
  flags: [] as string[],
  /** Of loops that have at most three rounds, and of any loop. */
  counters: [] as string[],
  indices: [] as string[],
  /** Instances of the module's vector class. */
  vectors: [] as string[],
  lists: [] as List[],
  functions: [] as Callable[],
  /** Provisional ids. */
  created: [] as string[],
  jumps: [] as string[],
};
export type Scope = typeof EMPTY_SCOPE;

/** Keeps a function, with its helpers inlined and its loops unrolled, well within the compiler's limits. */
const MAX_SIZE = 260;

/** Writes random code from the rules of some features. */
export class Author {
  scope: Scope = EMPTY_SCOPE;
  /** How many constructs the present function has. */
  size = 0;
  /** How many times the present construct is repeated by the loops around it. */
  rounds = 1;
  private readonly rules = new Map<string, { all: Rule[]; total: number }>();

  constructor(
    readonly dice: Dice,
    readonly draft: Draft,
    private readonly features: readonly Feature[],
    readonly fields: readonly string[],
    /** Whether anything may have single precision. */
    readonly singles: boolean,
  ) {}

  get isFull(): boolean {
    return this.size > MAX_SIZE;
  }

  /** Adds to the scope until the end of the block. */
  declare(more: Partial<Scope>): void {
    this.scope = { ...this.scope };
    for (const [key, items] of Object.entries(more)) this.scope[key] = [...this.scope[key], ...items];
  }

  within<Result>(more: Partial<Scope>, write: () => Result): Result {
    const { scope } = this;
    this.declare(more);
    const result = write();
    this.scope = scope;
    return result;
  }

  /** Writes the inside of a function, which sees the present scope only if it is `local`. */
  inFunction(more: Partial<Scope>, write: () => string, local = false): { text: string; size: number } {
    const { scope, size, rounds } = this;
    this.scope = { ...(local ? scope : EMPTY_SCOPE), jumps: [] };
    const start = size + (size === 0 ? 0 : MAX_SIZE / 3);
    [this.size, this.rounds] = [start, 1];
    const written = { text: this.within(more, write), size: this.size - start };
    [this.scope, this.size, this.rounds] = [scope, size, rounds];
    return written;
  }

  repeated<Result>(times: number, write: () => Result): Result {
    const { rounds } = this;
    this.rounds *= times;
    const result = write();
    this.rounds = rounds;
    return result;
  }

  /** Counts inlined code, if there is room for it. */
  afford(size: number): boolean {
    if (this.size + size * this.rounds > MAX_SIZE * 1.5) return false;
    this.size += size * this.rounds;
    return true;
  }

  has(given: string): boolean {
    return this.scope.given.includes(given);
  }

  constant(): string {
    const value = this.dice.chance(0.5) ? this.dice.pick([0, 1, 2, 3, 4, 8, 10, 255]) : edgeNumber(this.dice);
    return Object.is(value, -0) ? '(-0)' : `(${value})`;
  }

  /** Any reference. */
  reference(): string | undefined {
    const { writable, readable } = this.scope;
    return this.dice.pick(
      readable.length === 0 || (writable.length > 0 && this.dice.chance(0.65)) ? writable : readable,
    );
  }

  place(): string | undefined {
    return this.write('place', 0);
  }

  number(depth: number): string {
    const isLeaf = depth <= 0 || this.isFull || this.dice.chance(0.15);
    return this.write(isLeaf ? 'leaf' : 'number', depth) ?? this.constant();
  }

  condition(depth: number): string {
    return this.write('condition', this.isFull ? 0 : depth) ?? 'true';
  }

  statement(depth: number): string {
    return this.write('statement', this.isFull ? 0 : depth) ?? ';';
  }

  /** Statements whose declarations stay in scope. */
  statements(depth: number): string {
    const count = 1 + this.dice.below(depth + 2);
    return Array.from({ length: count }, (_, n) => (n > 0 && this.isFull ? '' : this.statement(depth))).join('\n');
  }

  block(depth: number, more: Partial<Scope> = {}): string {
    return `{\n${this.within(more, () => this.statements(depth))}\n}`;
  }

  private write(kind: keyof Feature, depth: number): string | undefined {
    if (!this.rules.has(kind)) {
      const all = this.features.flatMap((feature) => feature[kind] ?? []);
      this.rules.set(kind, { all, total: all.reduce((sum, [weight]) => sum + weight, 0) });
    }
    const { all, total } = this.rules.get(kind);
    this.size += this.rounds;
    for (let attempt = 0; attempt < 8; attempt++) {
      let left = this.dice.next() * total;
      let n = 0;
      for (; n < all.length - 1 && left >= all[n][0]; n++) left -= all[n][0];
      const text = all[n][1](this, depth);
      if (text) return text;
    }
    return undefined;
  }
}
