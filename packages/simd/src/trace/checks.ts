import { orderingRelation } from '../../../core/src/internal.js';
import { implies } from '../ir/implies.js';
import type { Node } from '../ir/node.js';
import { nodesOf, type Program, type Statement, sourcesOf, statementsOf } from '../ir/program.js';
import { findOverlap } from '../outer/reader.js';
import { CURES, Refusal } from '../refusal.js';
import { Retry } from './strategy.js';
import { refuseTable } from './tables.js';
import type { Tracer } from './tracer.js';

// What only the whole function shows to be wrong with its kernel.

/** Rows that are left to JavaScript run after the others, which shows if one row can see what another does. */
export function checkOrderIsHidden(tracer: Tracer, program: Program): void {
  const { strategy, row } = tracer;
  if (program.caller) throw new Retry({ ...strategy, defersCommands: true });
  const refuse = (reason: string, cure: string): void =>
    tracer.report(new Refusal(`${reason}, and leaves some entities to JavaScript`, cure).at(tracer.firstDeferral));
  if (orderingRelation(row)) refuse('must visit parents first', CURES.separate);
  if (program.outputs.length > 0) refuse('writes an outer object', 'Make that object inside the function.');
  // A serial kernel stops at such a row, but cannot take back what it has stored for it.
  const stores = statementsOf(program.sequence).filter(({ kind }) => kind === 'put');
  if (stores.length > row.singletonStores) refuse('writes a long array', CURES.separate);
  if (program.serial) return;
  const blocksRead = new Set([...nodesOf(program), ...program.sums].map(({ cell }) => cell?.block));
  for (const { op, value } of nodesOf(program)) if (op === 'address') blocksRead.add(value);
  row.args.forEach(({ kind, definition: { name } }, argument) => {
    if (!row.args.some((arg) => arg.writable && arg.definition.name === name)) return;
    if (kind === 'lookup') refuse(`looks up ${name}, which it writes`, CURES.separate);
    if (kind === 'singleton' && blocksRead.has(argument))
      refuse(`takes the singleton ${name} without read()`, `Ask for read(${name}), if it writes none of it.`);
  });
}

/**
 * A row that throws is run again by JavaScript, after the kernel has stored into its long arrays. That run must throw
 * too, so either the failure comes before every such store, or it does not depend on memory that they change.
 */
export function checkFailuresRepeat(tracer: Tracer, { sequence, deferred }: Program): void {
  const { graph, row } = tracer;
  const storesFirst = (statement: Statement): boolean => {
    const when = statement.kind === 'loop' ? statement.entry : statement.kind === 'put' ? statement.when : graph.never;
    return statementsOf([statement]).some(({ kind }) => kind === 'put') && !implies(when, graph.not(deferred));
  };
  if (deferred === graph.never || !sequence.slice(0, sequence.length - row.singletonStores).some(storesFirst)) return;
  const causes = new Set([deferred]);
  for (const node of causes) {
    for (const source of sourcesOf(node)) causes.add(source);
    if (node.left) causes.add(node.left.again).add(node.left.entry);
  }
  if ([...causes].some(({ op }) => op === 'fetch'))
    tracer.report(
      new Refusal('may throw after it has written a long array, depending on what that holds', 'Check before writing.'),
    );
}

/** Outer values are read before the run, so nothing that one row writes outside may be seen by another, or in a copy. */
export function checkOuterWrites(tracer: Tracer, used: readonly Node[]): void {
  const { all, tables } = tracer.outside.readings;
  for (const refusal of tracer.scratch.carried(new Set(used))) tracer.report(refusal);
  const values = all.map((reading) => reading.value);
  const shared = findOverlap(all, values);
  if (shared) throw new Refusal(`assigns \`${shared.label}\`, whose bytes another array has too`, 'Use one array.');
  const written = all.flatMap(({ step, from }) => (step === 'target' && from ? [from.value] : []));
  for (const table of tables.values()) {
    const { label, value } = table.reading;
    for (const object of written) table.written.add(object);
    if (table.collect(value as unknown[]) < 0)
      refuseTable(tracer, table, `indexes \`${label}\`, and also assigns to it or to an object in it`, CURES.singleton);
  }
}
