import { type Backlog, countBits, type ReaderTerms, type Watched } from '../../../core/src/persistence/index.js';
import { compareNames } from '../definitions.js';
import type { BlockReader, BlockWriter } from './blocks.js';
import { corrupt } from './envelope.js';
import { checkRowSet, placesIn, type RowSet } from './row-sets.js';

// What the fixed systems have yet to see through `added` and `changed`. docs/snapshot-format.md is the specification.
//
//   backlog:  | the heading's length | heading | pairs for each term | a row set for each term ...

/** One backlog, as views of the file. */
export interface BacklogLayout extends Backlog {
  readonly heading: string;
  readonly at: number;
  readonly rows: readonly RowSet[];
  /** Where each row set starts. */
  readonly rowsAt: readonly number[];
}

function headingOf(system: string, terms: ReaderTerms): string {
  return JSON.stringify([system, terms]);
}

export function writeBacklog(writer: BlockWriter, system: string, terms: ReaderTerms, rows: readonly RowSet[]): void {
  const heading = new TextEncoder().encode(headingOf(system, terms));
  writer.add(Uint32Array.of(heading.length));
  writer.add(heading);
  writer.add(Uint32Array.from(rows, (set) => set.length / 2));
  for (const set of rows) writer.add(set);
}

function parseHeading(text: string): [string, ReaderTerms] {
  try {
    const [system, [listed, all, none]] = JSON.parse(text) as [string, ReaderTerms];
    const watched = listed.map(([kind, name]): Watched => [kind === 'added' ? kind : 'changed', String(name)]);
    const terms: ReaderTerms = [watched, all.map(String), none.map(String)];
    if (watched.length > 0 && headingOf(String(system), terms) === text) return [system, terms];
  } catch {
    // Refused below, like any other heading that is not spelt as it would be written.
  }
  throw corrupt('snapshot', "a backlog's heading is malformed");
}

function readBacklog(reader: BlockReader, live: Int32Array): BacklogLayout {
  const { at } = reader;
  const heading = reader.text(reader.u32(1, "a backlog's length")[0], "a backlog's heading");
  const [system, terms] = parseHeading(heading);
  const what = `the backlog of ${system}`;
  const lengths = reader.u32(terms[0].length, what);
  const rowsAt: number[] = [];
  const rows = Array.from(lengths, (pairs) => {
    rowsAt.push(reader.at);
    const set = reader.u32(pairs * 2, what);
    const count = set.reduce((sum, bits, n) => (n % 2 === 1 ? sum + countBits(bits | 0) : sum), 0);
    if (count > live.length) throw corrupt('snapshot', `${what} has more rows than there are entities`);
    checkRowSet(set, count, live[live.length - 1] + 1, what);
    if (count > 0) placesIn(live, set, count, what);
    return set;
  });
  return { system, terms, heading, at, rows, rowsAt };
}

/** `live` has the rows of the live entities. */
export function readBacklogs(reader: BlockReader, count: number, live: Int32Array): BacklogLayout[] {
  const backlogs: BacklogLayout[] = [];
  for (let n = 0; n < count; n++) {
    backlogs.push(readBacklog(reader, live));
    if (n > 0 && compareNames(backlogs[n - 1].system, backlogs[n].system) > 0) {
      throw corrupt('snapshot', `the backlog of ${backlogs[n].system} is out of place`);
    }
  }
  return backlogs;
}
