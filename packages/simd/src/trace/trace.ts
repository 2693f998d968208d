import type { Function as FunctionNode } from 'acorn';
import type { KernelSource } from '../../../core/src/internal.js';
import type { Parsed } from '../../../source/src/index.js';
import { nodesOf, type Program, statementsOf } from '../ir/program.js';
import { MAX_NODES, TOO_DEEP, TOO_LONG } from '../limits.js';
import type { Output } from '../outer/outputs.js';
import { CURES, LimitReached, Refusal } from '../refusal.js';
import { call } from './calls.js';
import { checkFailuresRepeat, checkOrderIsHidden, checkOuterWrites } from './checks.js';
import { checkCopies } from './copies.js';
import { evaluate } from './expressions.js';
import { inline, outermost } from './functions.js';
import { execute } from './statements.js';
import { Retry, type Strategy } from './strategy.js';
import { Tracer } from './tracer.js';
import { UNDEFINED } from './values.js';

/** A function, understood. It has a program unless its tracer has obstacles. */
export interface Trace {
  readonly tracer: Tracer;
  readonly program?: Program;
  readonly outputs: readonly Output[];
  /** Whether a kernel would be left no row at all. */
  readonly isFutile?: boolean;
}

function follow(tracer: Tracer, parsed: Parsed): Trace {
  const { flow, row, scratch, strategy } = tracer;
  const scope = outermost({ parsed, reading: undefined });
  const node = parsed.tree as FunctionNode;
  if (node.async || node.generator) throw new Refusal(node.async ? 'is async' : 'is a generator', CURES.mistake);
  const passed = Array.from({ length: row.parameters.length + 1 }, (_, position) => row.parameter(position));
  if (!flow.complete(() => inline(tracer, { kind: 'closure', node, scope }, { receiver: UNDEFINED, args: passed }))) {
    const refusal =
      tracer.firstDeferral === undefined
        ? new Refusal('throws or never returns for every entity', CURES.mistake)
        : new Refusal('leaves every entity to JavaScript', CURES.declare).at(tracer.firstDeferral);
    if (tracer.obstacles.length === 0) tracer.report(refusal);
    return { tracer, outputs: [], isFutile: true };
  }
  const outputs = scratch.outputs();
  const results = row.results();
  const logs = statementsOf(flow.sequence).some(({ kind }) => kind === 'log');
  const { sequence, deferred } = flow;
  const caller = logs ? row.entity() : undefined;
  const program = {
    ...results,
    sequence,
    deferred,
    outputs,
    caller,
    sums: row.sums,
    refs: tracer.refs,
    serial: strategy.serial,
  };
  const used = nodesOf(program);
  if (used.length > MAX_NODES) throw new LimitReached(TOO_LONG);
  if (tracer.obstacles.length === 0) row.checkStrategy(used);
  checkOuterWrites(tracer, used);
  checkCopies(tracer);
  if (tracer.firstDeferral !== undefined) checkOrderIsHidden(tracer, program);
  else checkFailuresRepeat(tracer, program);
  return { tracer, outputs, program: tracer.obstacles.length === 0 ? program : undefined };
}

/** Traces by a strategy, or by the nearest slower one that proves right. */
export function trace(source: KernelSource, parsed: Parsed, strategy: Strategy): Trace {
  const tracer = new Tracer(source, strategy, { evaluate, execute, call });
  try {
    return follow(tracer, parsed);
  } catch (thrown) {
    if (thrown instanceof Retry) return trace(source, parsed, thrown.strategy);
    if (!(thrown instanceof Refusal) && !(thrown instanceof RangeError)) throw thrown;
    tracer.report(thrown instanceof Refusal ? thrown : new Refusal(TOO_DEEP, CURES.shorten));
    return { tracer, outputs: [] };
  }
}
