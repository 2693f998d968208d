import {
  type Copied,
  type CopiedObject,
  type Copy,
  identityOf,
  isObject,
  keyName,
  textOf,
} from '../../../core/src/internal.js';
import {
  BitsReading,
  bitsOf,
  ItemsReading,
  KeysReading,
  PropertyReading,
  PrototypeReading,
  type Reading,
  ScopeReading,
} from './readings.js';
import { shapeOf } from './shape.js';

/** Why a worker's copy will not do. */
export interface Difference {
  readonly reason: string;
  /** Where it is a matter of one value: whether that still differs, which spares comparing all the rest. */
  readonly persists?: () => boolean;
}

const differs = (label: string): Difference => ({
  reason: `it reads \`${label}\`, which differs from the workers' copy`,
});
const unknown = (label: string): Difference => ({
  reason: `it reads \`${label}\`, and the workers' copy is too large to compare or could not be read`,
});

const isHandle = (value: Copied): value is { at: number } => typeof value === 'object' && value !== null;

/** Pairs this thread's objects with one worker's, one to one, so that two names for one object are that on both. */
class Comparison {
  private readonly partners = new Map<unknown, CopiedObject>();
  private readonly taken = new Set<CopiedObject>();

  /** `scopes` has the text of the declared scope of each function that was surveyed. */
  constructor(
    private readonly copy: Copy,
    private readonly scopes: ReadonlyMap<unknown, string | undefined>,
  ) {}

  /** Readings come in the order of discovery, so the object of each has been paired by an earlier one. */
  compare(reading: Reading): Difference | undefined {
    const { label, seen } = reading;
    if (reading instanceof ScopeReading) return this.compareScope(reading);
    const { object } = reading as PrototypeReading;
    if (identityOf(object) !== undefined) return undefined;
    const partner = this.partners.get(object);
    if (!partner?.properties) return unknown(label);
    if (reading instanceof BitsReading) return compareBits(reading, partner.elements);
    if (reading instanceof PrototypeReading) return this.pair(reading, 0, partner.prototype, label);
    let theirs: readonly Copied[] | undefined;
    if (reading instanceof ItemsReading) theirs = partner.items;
    else if (reading instanceof KeysReading) theirs = partner.keys;
    else if (reading instanceof PropertyReading) {
      theirs = this.find(partner, keyName(reading.key));
      if (!reading.isFound) return theirs && differs(label);
    }
    if (theirs?.length !== seen.length) return differs(label);
    for (let n = 0; n < seen.length; n++) {
      const difference = this.pair(reading, n, theirs[n], label);
      if (difference) return difference;
    }
    return undefined;
  }

  private compareScope(reading: ScopeReading): Difference | undefined {
    const scope = reading.owner ? this.partners.get(reading.owner)?.scope : this.copy.scope;
    for (const [n, { name, position }] of reading.variables.entries()) {
      if (!scope) return { reason: `it reads \`${name}\`, and the workers were built without its declared scope` };
      const difference =
        position < scope.values.length ? this.pair(reading, n, scope.values[position], name) : differs(name);
      if (difference) return difference;
    }
    return undefined;
  }

  private find(start: CopiedObject, key: string): readonly Copied[] | undefined {
    for (let each: CopiedObject | undefined = start; each?.properties; ) {
      const list = each.elements ?? (each.isArray ? each.items : undefined);
      const found = each.properties.get(key) ?? (list && /^\d+$/.test(key) && key in list ? [list[+key]] : undefined);
      if (found) return found;
      each = isHandle(each.prototype) ? this.copy.objects[each.prototype.at] : undefined;
    }
    return undefined;
  }

  private pair({ seen }: Reading, n: number, theirs: Copied, label: string): Difference | undefined {
    const mine = seen[n];
    if (!isHandle(theirs)) {
      return Object.is(mine, theirs) ? undefined : { ...differs(label), persists: () => !Object.is(seen[n], theirs) };
    }
    const partner = this.copy.objects[theirs.at];
    if (!partner) return unknown(label);
    if (!isObject(mine) && typeof mine !== 'symbol') return differs(label);
    if (this.partners.has(mine)) return this.partners.get(mine) === partner ? undefined : differs(label);
    if (this.taken.has(partner) || identityOf(mine) !== partner.identity) return differs(label);
    this.partners.set(mine, partner);
    this.taken.add(partner);
    if (partner.identity !== undefined) return undefined;
    if ((typeof mine === 'function') !== (partner.text !== undefined)) return differs(label);
    if (partner.text === undefined || this.isSameFunction(mine, partner.text, partner.scope?.text)) return undefined;
    return { reason: `it uses \`${label}\`, which is another function on the workers, or is built differently there` };
  }

  /** The code of a function that is never called does not matter. */
  private isSameFunction(mine: unknown, text: string, uses: string | undefined): boolean {
    if (!this.scopes.has(mine)) return true;
    const myUses = this.scopes.get(mine);
    if (textOf(mine) === text && myUses === uses) return true;
    return shapeOf(textOf(mine), myUses) === shapeOf(text, uses);
  }
}

function compareBits({ bits, label }: BitsReading, elements: Uint8Array | undefined): Difference | undefined {
  if (elements?.byteLength !== bits.byteLength) return differs(label);
  const theirs = bits instanceof Int32Array ? bitsOf(elements) : new Uint8Array(elements.buffer);
  const n = bits.findIndex((each, at) => each !== theirs[at]);
  return n < 0 ? undefined : { ...differs(label), persists: () => bits[n] !== theirs[n] };
}

/** The first of the readings on which some worker disagrees with this thread. */
export function findDifference(
  readings: readonly Reading[],
  scopes: ReadonlyMap<unknown, string | undefined>,
  copies: readonly Copy[],
): Difference | undefined {
  for (const copy of copies) {
    const comparison = new Comparison(copy, scopes);
    // A scope's reading gains variables as the survey goes on, but the function that owns it was paired before.
    for (const reading of readings) {
      const difference = comparison.compare(reading);
      if (difference) return difference;
    }
  }
  return undefined;
}
