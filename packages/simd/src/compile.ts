import type { Function as FunctionNode } from 'acorn';
import type { Kernel, KernelSource, Obstacle } from '../../core/src/internal.js';
import { type Parsed, parseFunction } from '../../source/src/index.js';
import { narrow } from './ir/narrow.js';
import { TOO_DEEP } from './limits.js';
import { seesGlobalMath } from './probe/global-math.js';
import { mockArguments } from './probe/mocks.js';
import { findWitness } from './probe/witness.js';
import { Refusal } from './refusal.js';
import { checkCallsPay } from './trace/math.js';
import { type Trace, trace } from './trace/trace.js';
import { encodeKernel } from './wasm/kernel.js';
import { compileModule } from './wasm/support.js';

function understand({ run, args }: KernelSource, parsed: Parsed): Trace {
  const tree = parsed.tree as FunctionNode;
  const traced = trace(tree, args, false);
  const { mathUses, draws } = traced;
  if (mathUses.length === 0) return traced;
  const witness = findWitness(mathUses);
  // What a search cannot reach is rare, so the rows that do reach it can afford to find out in JavaScript.
  if (!witness) return trace(tree, args, true);
  if (seesGlobalMath(run, mockArguments(args, witness, draws))) return traced;
  throw new Refusal('captures `Math`, or the global one cannot be told from a variable of that name');
}

function obstacle(reason: string, place = ''): Obstacle[] {
  const cure = reason.includes('captures `')
    ? 'If that is a value, write it into the function, or pass it in a singleton.'
    : 'Keep to what the compiler takes, or leave the system in JavaScript.';
  return [{ reason, place, cure }];
}

function explain(thrown: unknown, parsed: Parsed | undefined): Obstacle[] {
  if (thrown instanceof RangeError) return obstacle(`the function ${TOO_DEEP}`);
  if (!(thrown instanceof Refusal)) return obstacle(`the compiler failed on this function (${thrown})`);
  return obstacle(`the function ${thrown.reason}`, thrown.position === undefined ? '' : parsed?.place(thrown.position));
}

/** Text, to a program without control flow, to vector instructions, to a module. Or the reason why not. */
export function compile(source: KernelSource): Kernel | readonly Obstacle[] {
  let parsed: Parsed | undefined;
  try {
    const result = parseFunction(source.run);
    if (typeof result === 'string') throw new Refusal(result);
    parsed = result;
    const traced = understand(source, parsed);
    const program = source.precision === 'f32' ? narrow(traced.program) : traced.program;
    checkCallsPay(program, traced.calls);
    const bytes = encodeKernel(program);
    const module = compileModule(bytes);
    if (typeof module === 'string') return obstacle(module);
    return { bytes, module, defers: 'rows', workspaceBytes: 0, outer: undefined };
  } catch (thrown) {
    return explain(thrown, parsed);
  }
}
