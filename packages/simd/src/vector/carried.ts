import type { Node } from '../ir/node.js';
import { type Loop, sourcesOf } from '../ir/program.js';
import { type Increment, incrementOf } from './increments.js';
import { type Pair, pair, type Vector, type Vectors } from './vectors.js';

/** What one loop sets, in the forms that are used. `half` says which rows a vector of doubles has. */
export interface LoopVectors {
  readonly phis: {
    /** The variable of which this is one form. */
    readonly node: Node;
    readonly vector: Vector;
    readonly initial: Vector;
    readonly next: Vector;
    /** How `next` follows from `vector`, if that is a sum. */
    readonly increment: Increment | undefined;
    readonly half: number | undefined;
  }[];
  readonly exits: { readonly vector: Vector; readonly value: Vector; readonly half: number | undefined }[];
}

/** Makes the vectors of `phi` and `exit` nodes. Their sources are lowered afterwards, since those may need them in turn. */
export class Carried {
  private readonly loops = new Map<Loop, LoopVectors>();
  /** The next values of sums, and the quicker forms that replace them. */
  private readonly replaced = new Map<Vector, Vector>();
  private readonly pending = new Map<Vector, () => void>();

  constructor(private readonly vectors: Vectors) {}

  /** Its lists are complete only after `finish`. */
  of(loop: Loop): LoopVectors {
    const found = this.loops.get(loop) ?? { phis: [], exits: [] };
    this.loops.set(loop, found);
    return found;
  }

  /** A form with 32-bit lanes. */
  narrow(node: Node, form: string, lower: (source: Node) => Vector): Vector {
    return this.make(node, form, undefined, lower);
  }

  wide(node: Node, lower: (source: Node) => Pair): Pair {
    const half = (n: number): Vector => this.make(node, `double${n}`, n, (source) => lower(source)[n]);
    return pair((n) => half(node.flat ? 0 : n));
  }

  /** Call it once all else has been lowered. */
  finish(): void {
    for (const link of this.pending.values()) link();
    for (const { exits } of this.loops.values())
      exits.forEach((exit, n) => {
        exits[n] = { ...exit, value: this.replaced.get(exit.value) ?? exit.value };
      });
  }

  private carry(node: Node, vector: Vector, initial: Vector, given: Vector, half: number | undefined): void {
    const { vectors } = this;
    const increment = vector.flat ? undefined : incrementOf(vectors, vector, given, sourcesOf(node)[0].negativeZero);
    const next = increment ? vectors.op(increment.opcode, vector, increment.amount) : given;
    if (increment) this.replaced.set(given, next);
    this.of(node.loop as Loop).phis.push({ node, vector, initial, next, increment, half });
  }

  private make(node: Node, form: string, half: number | undefined, lower: (source: Node) => Vector): Vector {
    const vector = this.vectors.carried(node, form);
    const link = (): void => {
      const [first, next] = sourcesOf(node).map(lower);
      if (node.left) this.of(node.left).exits.push({ vector, value: first, half });
      else this.carry(node, vector, first, next, half);
    };
    if (!this.pending.has(vector)) this.pending.set(vector, link);
    return vector;
  }
}
