import { fitsSigned, implies, integers, magnitude, unknown } from '../ir/facts.js';
import type { Graph } from '../ir/graph.js';
import { CONDITION, type Facts, type Node } from '../ir/node.js';
import type { Loop } from '../ir/program.js';
import {
  alternativesOf,
  classOf,
  conditionFrom,
  type Definite,
  merge,
  nodesIn,
  positionIn,
  type Value,
  withNodes,
} from './values.js';

/** No loop that ends can take a counter past this, in steps up to `COUNTER_STEP`. */
const COUNTER_LIMIT = 2 ** 48;
const COUNTER_STEP = 256;
const SIGNED = integers(-(2 ** 31), 2 ** 31 - 1);
const COUNTERS = [integers(0, COUNTER_LIMIT), integers(-COUNTER_LIMIT, COUNTER_LIMIT)];
/** A loop over entities has under 2²⁴ rounds, so a count that starts in the lower half of this and takes small steps stays in it. */
const TALLY = integers(0, 2 ** 30);
const TALLY_STEP = 4;

/** The least that `next` is above `phi`, if it is always `phi` plus a small integer. */
function leastStep(next: Node, phi: Node, longest: number, depth = 0): number | undefined {
  if (next === phi || depth > 8) return next === phi ? 0 : undefined;
  const [a, b, c] = next.args;
  const from = (node: Node): number => leastStep(node, phi, longest, depth + 1) ?? Number.NaN;
  let step = Number.NaN;
  if (next.op === 'select') step = Math.min(from(b), from(c));
  else if ((next.op === 'add' || next.op === 'sub') && b.integer && magnitude(b) <= longest)
    step = from(a) + (next.op === 'add' ? b.low : -b.high);
  return Number.isNaN(step) ? undefined : step;
}

/** One number or condition that a loop carries, and what is assumed of it. */
class Strand {
  phi: Node | undefined = undefined;
  private facts: Facts | undefined = undefined;
  private flat = true;

  /** Weakens the assumptions until they hold for these values. Returns whether it had to. */
  admit(values: readonly Node[], overEntities: boolean): boolean {
    const { facts, phi, flat } = this;
    const counts = (value: Node, of: Facts): boolean => {
      const isCounter = of === TALLY ? values[0].high <= TALLY.high / 2 : COUNTERS.includes(of);
      const step = phi && isCounter ? leastStep(value, phi, of === TALLY ? TALLY_STEP : COUNTER_STEP) : undefined;
      return step !== undefined && (step >= 0 || of.low < 0);
    };
    const isHash = values.some((value) => fitsSigned(value) && !value.single);
    const candidates = [
      ...(facts ? [facts] : []),
      ...(isHash ? [SIGNED] : []),
      ...(overEntities ? [TALLY] : []),
      ...COUNTERS,
      unknown(true),
      unknown(false),
    ];
    this.facts = candidates.find(
      (wider) =>
        (!facts || implies(facts, wider)) && values.every((value) => implies(value, wider) || counts(value, wider)),
    );
    this.flat &&= values.every((value) => value.flat);
    return this.facts !== facts || this.flat !== flat;
  }

  begin(graph: Graph, loop: Loop, initial: Node, isCondition: boolean): Node {
    this.phi = graph.phi(
      loop,
      isCondition ? unknown(false) : (this.facts as Facts),
      this.flat,
      isCondition ? CONDITION : '',
    );
    loop.phis.set(this.phi, { initial, next: this.phi });
    return this.phi;
  }

  end(loop: Loop, next: Node): void {
    const link = this.phi && loop.phis.get(this.phi);
    if (link) link.next = next;
  }
}

/** One class of value that a variable can have at the start of a round. */
interface Alternative {
  sample: Definite;
  /** Whether a lane has this one, and then its nodes. */
  readonly chosen: Strand;
  readonly strands: readonly Strand[];
}

/** All that one variable or field can be at the start of a round of a loop. */
export class Shape {
  private readonly alternatives = new Map<unknown, Alternative>();

  constructor(
    private readonly graph: Graph,
    private readonly overEntities: boolean,
  ) {}

  /** Makes room for what the slot has before the loop, if anything, and after a round. Returns whether it had to. */
  admit(before: Value | undefined, after: Value): boolean {
    const { graph, alternatives } = this;
    let grew = false;
    for (const [value] of [before ?? after, after].flatMap((each) => alternativesOf(graph, each))) {
      const known = alternatives.get(classOf(value));
      const strands = nodesIn(value).map(() => new Strand());
      if (!known) alternatives.set(classOf(value), { sample: value, chosen: new Strand(), strands });
      const { sample } = known ?? {};
      const added =
        sample?.kind === 'string' && value.kind === 'string'
          ? value.names.filter((name) => !sample.names.includes(name))
          : [];
      if (known && sample?.kind === 'string') known.sample = { ...sample, names: [...sample.names, ...added] };
      grew ||= !known || added.length > 0;
    }
    for (const alternative of alternatives.values()) {
      const [first, second] = [before, after].map((value) => this.partsOf(alternative, value));
      [alternative.chosen, ...alternative.strands].forEach((strand, n) => {
        grew = strand.admit([first[n], second[n]], this.overEntities) || grew;
      });
    }
    return grew;
  }

  /** The value at the start of a round. */
  begin(loop: Loop, before: Value | undefined): Value {
    const { graph } = this;
    const parts = [...this.alternatives.values()].map((alternative) => {
      const [chosen, ...initials] = this.partsOf(alternative, before);
      const { sample, strands } = alternative;
      const nodes = strands.map((strand, n) => strand.begin(graph, loop, initials[n], sample.kind === 'boolean'));
      return { when: alternative.chosen.begin(graph, loop, chosen, true), value: withNodes(sample, nodes) as Value };
    });
    return parts.reduceRight((rest, part) => ({ ...part, value: merge(graph, part.when, part.value, rest.value) }))
      .value;
  }

  end(loop: Loop, after: Value): void {
    for (const alternative of this.alternatives.values()) {
      const parts = this.partsOf(alternative, after);
      [alternative.chosen, ...alternative.strands].forEach((strand, n) => {
        strand.end(loop, parts[n]);
      });
    }
  }

  /** The rows in which a value is of an alternative's class, and its nodes there. */
  private partsOf({ sample, strands }: Alternative, value: Value | undefined): Node[] {
    const { graph } = this;
    const matches = (each: Definite): boolean => classOf(each) === classOf(sample);
    const project = (part: Value): Value | undefined => {
      if (part.kind !== 'either') return matches(part) ? part : undefined;
      const [yes, no] = [project(part.yes), project(part.no)];
      return yes && no ? merge(graph, part.when, yes, no) : (yes ?? no);
    };
    const own = value && (project(value) as Definite | undefined);
    if (!value || !own) return [graph.never, ...strands.map(() => graph.never)];
    const nodes =
      own.kind === 'string' && sample.kind === 'string' ? [positionIn(graph, own, sample.names)] : nodesIn(own);
    return [conditionFrom(graph, value, matches), ...nodes];
  }
}
