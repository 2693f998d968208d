import { SilvaError } from '../../../base/src/index.js';
import type { System } from '../../../core/src/index.js';
import { placeByTerms, selectionKey, sourceOf } from '../../../core/src/internal.js';

/** What a worker says of a system that it exports. */
export interface SystemDescriptor {
  readonly name: string;
  /** Equal for systems with the same terms, schemas and precision. */
  readonly shape: string;
  readonly source: string;
  /** Whether its terms let it leave the main thread. */
  readonly portable: boolean;
}

export function describeSystem(system: System): SystemDescriptor {
  const shape = `${system.chunked} ${system.precision} ${selectionKey(system.selection)}`;
  return { name: system.name, shape, source: sourceOf(system.run), portable: placeByTerms(system)[0] !== 'main' };
}

/** The systems in a module, a list or an object, and in the lists and objects directly inside it. */
export function systemsIn(exported: unknown, depth = 2): System[] {
  if (typeof exported !== 'object' || exported === null || ArrayBuffer.isView(exported)) return [];
  if ((exported as System).kind === 'system') return [exported as System];
  return depth === 0 ? [] : [...new Set(Object.values(exported).flatMap((value) => systemsIn(value, depth - 1)))];
}

/**
 * Pairs the main thread's systems with the workers'. Two bundles may spell one function differently, so the first system
 * seen under a name is taken to be the workers' own. Any later one is new code, which they do not have.
 */
export class ExportTable {
  readonly descriptors: readonly SystemDescriptor[];
  private readonly paired = new Map<number, System>();

  constructor(descriptors: readonly SystemDescriptor[]) {
    this.descriptors = descriptors;
  }

  check(system: System): void {
    const { name, shape } = describeSystem(system);
    const namesakes = this.descriptors.filter((each) => each.name === name);
    const superseded = [...this.paired.values()].some((other) => other.name === name);
    if (namesakes.length > 0 && !superseded && !namesakes.some((each) => each.shape === shape)) {
      throw new SilvaError(
        'SYSTEM_MISMATCH',
        `The workers export the system ${name} with other terms, schemas or precision than this thread has. ` +
          'Import it from the same module on both sides, and rebuild the worker.',
      );
    }
    this.find(system, false);
  }

  /** The system's position among the workers' exports, or why it has none. */
  find(system: System, replaced: boolean): number | string {
    for (const [position, other] of this.paired) if (other === system) return position;
    const { name, shape, source } = describeSystem(system);
    const namesakes = this.descriptors.filter((each) => each.name === name);
    if (this.descriptors.length === 0)
      return 'the workers have no JavaScript systems; give startWorkers() a module or createWorker';
    if (namesakes.length === 0) return 'the workers do not export it';
    const needsSource = replaced || namesakes.length > 1;
    const matches = namesakes.filter((each) => each.shape === shape && (!needsSource || each.source === source));
    if (matches.length > 1) return 'the workers export several systems of this name';
    const position = this.descriptors.indexOf(matches[0]);
    if (position < 0 || this.paired.has(position)) return 'the workers have another version of it; restart them';
    this.paired.set(position, system);
    return position;
  }
}
