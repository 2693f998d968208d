import { STORAGE_BYTES } from '../../../core/src/internal.js';
import type { Cell, Node } from './node.js';
import { nodesOf, nodesUnder, type Program } from './program.js';

/** A part may use any singleton, and columns that every page has and whose rows adjoin. */
const isPlain = (cell: Cell | undefined): boolean =>
  cell === undefined || (!cell.optional && !cell.listed && cell.stride <= STORAGE_BYTES[cell.storage]);

const nameOf = (cell: Cell): string => `${cell.block} ${cell.offset}`;

/**
 * Splits a program's stores into parts that share no column and no work, such as the x, y and z of a move. Run one after
 * another, those read two long streams of memory where the whole reads six short ones, and prefetchers keep up with them.
 * It returns no parts for a program that cannot be split.
 */
export function split(program: Program): Program[] {
  const { stores, written, deferred } = program;
  const unconditional = [deferred, ...written.values()].every(({ op }) => op === 'constant');
  const plain = nodesOf(program).every(({ op, cell }) => op !== 'present' && op !== 'load' && isPlain(cell));
  if (
    !unconditional ||
    program.serial ||
    program.sequence.length + program.outputs.length + program.sums.length > 0 ||
    !plain ||
    ![...stores.keys()].every(isPlain)
  )
    return [];
  let parts: { uses: Set<Node | string>; stores: [Cell, Node][] }[] = [];
  for (const [cell, value] of stores) {
    const varying = nodesUnder([value]).filter((node) => !node.uniform);
    const uses = [nameOf(cell), ...varying.map((node) => (node.cell ? nameOf(node.cell) : node))];
    const joined = parts.filter((part) => uses.some((use) => part.uses.has(use)));
    parts = parts.filter((part) => !joined.includes(part));
    parts.push({
      uses: new Set([...uses, ...joined.flatMap((part) => [...part.uses])]),
      stores: [...joined.flatMap((part) => part.stores), [cell, value]],
    });
  }
  return parts.length < 2
    ? []
    : parts.map((part) => ({ ...program, stores: new Map(part.stores), written: new Map() }));
}
