import { checkOption, checkOptions, describeValue } from '../../../base/src/index.js';
import type { Codecs } from '../codecs.js';
import { checkDefinitions, type Storable } from '../definitions.js';

/**
 * Takes one saved value, and returns the fields that differ in the new one; the others carry over by name. `null` drops
 * the component from that entity.
 */
// biome-ignore lint/suspicious/noExplicitAny: the saved schema is known only to whoever writes the migration.
export type Convert = (saved: Record<string, any>) => Readonly<Record<string, unknown>> | null;

/** Loads a saved component or singleton as another. */
interface MigrationStep {
  /** What it becomes. This must be among the definitions. */
  readonly to: Storable;
  /** Without it, fields carry over by name. */
  readonly convert?: Convert;
}

/** What to do with a saved component or singleton whose schema is not today's: convert, rename, split or drop it. */
export type Migration = Convert | MigrationStep | readonly MigrationStep[] | null;

/** How to read a snapshot. */
export interface LoadOptions {
  /** Migrations, by the name that was saved. */
  readonly migrate?: { readonly [saved: string]: Migration };
  /** How to read the values of `object` fields. */
  readonly codecs?: Codecs;
}

/** Refuses a malformed migration at once, and not on the day that a file first needs it. */
export function checkMigrations({ migrate = {} }: LoadOptions, known: ReadonlyMap<string, unknown>): void {
  const isRecord = typeof migrate === 'object' && migrate !== null && !(Symbol.iterator in migrate);
  checkOption('migrate', migrate, isRecord, 'an object that has a migration for each saved name');
  for (const [name, migration] of Object.entries(migrate)) {
    if (migration === null || typeof migration === 'function') continue;
    const what = `migrate[${describeValue(name)}]`;
    for (const step of [migration].flat()) {
      checkOption(what, step, step?.to !== undefined, 'a function, { to, convert }, a list of those objects, or null');
      const { to, convert } = checkOptions(what, step, ['to', 'convert']);
      checkDefinitions(`${what}.to`, [to]);
      checkOption(`${what}.to`, to.name, known.has(to.name), 'among the definitions');
      checkOption(`${what}.convert`, convert, convert === undefined || typeof convert === 'function', 'a function');
    }
  }
}
