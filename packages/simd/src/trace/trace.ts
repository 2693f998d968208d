import type { Function as FunctionNode } from 'acorn';
import type { Argument, KernelSource } from '../../../core/src/internal.js';
import type { Parsed } from '../../../source/src/index.js';
import { nodesOf, type Program } from '../ir/node.js';
import { TOO_DEEP } from '../limits.js';
import type { Output } from '../outer/outputs.js';
import { findOverlap } from '../outer/reader.js';
import { CURES, Refusal } from '../refusal.js';
import { call } from './calls.js';
import { evaluate } from './expressions.js';
import { inline, outermost } from './functions.js';
import { execute } from './statements.js';
import { type Strategy, Tracer } from './tracer.js';
import { UNDEFINED } from './values.js';

/** A function, understood. It has a program unless its tracer has obstacles. */
export interface Trace {
  readonly tracer: Tracer;
  readonly program?: Program;
  readonly outputs: readonly Output[];
}

/** Deferred rows run after the others, which shows if one row can see what another writes. */
function checkOrderIsHidden(tracer: Tracer, program: Program, args: readonly Argument[]): void {
  const blocksRead = new Set(nodesOf(program).map((node) => node.cell?.block));
  const refuse = (reason: string, cure: string): void =>
    tracer.report(new Refusal(`${reason}, and has a structural branch`, cure).at(tracer.firstDeferral));
  if (program.outputs.length > 0) refuse('writes an outer object', 'Make that object inside the function.');
  args.forEach(({ kind, definition: { name } }, argument) => {
    if (!args.some((arg) => arg.writable && arg.definition.name === name)) return;
    if (kind === 'lookup') refuse(`looks up ${name}, which it writes`, CURES.separate);
    if (kind === 'singleton' && blocksRead.has(argument))
      refuse(`takes the singleton ${name} without read()`, `Ask for read(${name}), if it writes none of it.`);
  });
}

function follow(tracer: Tracer, parsed: Parsed, args: readonly Argument[]): Trace {
  const { flow, row, scratch, outside } = tracer;
  const scope = outermost({ parsed, reading: undefined });
  const node = parsed.tree as FunctionNode;
  if (node.async || node.generator) throw new Refusal(node.async ? 'is async' : 'is a generator', CURES.mistake);
  const passed = Array.from({ length: args.length + 1 }, (_, position) => row.parameter(position));
  if (!flow.complete(() => inline(tracer, { kind: 'closure', node, scope }, { receiver: UNDEFINED, args: passed }))) {
    if (tracer.obstacles.length > 0) return { tracer, outputs: [] };
    const cure = tracer.firstDeferral === undefined ? CURES.mistake : CURES.none;
    throw new Refusal('issues a command, emits an event or throws for every entity', cure).at(tracer.firstDeferral);
  }
  const outputs = scratch.outputs();
  const program = { ...row.program(), outputs };
  for (const refusal of scratch.carried(new Set(nodesOf(program)))) tracer.report(refusal);
  const { all } = outside.readings;
  const shared = findOverlap(
    all,
    all.map((reading) => reading.value),
  );
  if (shared) throw new Refusal(`assigns \`${shared.label}\`, whose bytes another array has too`, 'Use one array.');
  if (tracer.firstDeferral !== undefined) checkOrderIsHidden(tracer, program, args);
  return { tracer, outputs, program: tracer.obstacles.length === 0 ? program : undefined };
}

export function trace(source: KernelSource, parsed: Parsed, strategy: Strategy): Trace {
  const tracer = new Tracer(source, strategy, { evaluate, execute, call });
  try {
    return follow(tracer, parsed, source.args);
  } catch (thrown) {
    if (!(thrown instanceof Refusal) && !(thrown instanceof RangeError)) throw thrown;
    tracer.report(thrown instanceof Refusal ? thrown : new Refusal(TOO_DEEP, CURES.shorten));
    return { tracer, outputs: [] };
  }
}
