import type { KernelSource } from '../../core/src/internal.js';
import type { Parsed } from '../../source/src/index.js';
import { seesGlobalMath } from './probe/global-math.js';
import { mockArguments } from './probe/mocks.js';
import { findWitness } from './probe/witness.js';
import { CURES, Refusal } from './refusal.js';
import { type Trace, trace } from './trace/trace.js';

/** Traces a function, and makes sure of what its text alone cannot show. */
export function understand(source: KernelSource, parsed: Parsed): Trace {
  const traced = trace(source, parsed, { defersMath: false });
  const { tracer } = traced;
  if (tracer.mathUses.length === 0 || tracer.obstacles.length > 0) return traced;
  const witness = findWitness(tracer.mathUses);
  // What a search cannot reach is rare, so the rows that do reach it can afford to find out in JavaScript.
  if (!witness) return trace(source, parsed, { defersMath: true });
  if (!seesGlobalMath(source.run, mockArguments(source.args, witness, tracer.row.drawsTraced)))
    tracer.report(
      new Refusal('captures `Math`, or the global one cannot be told from a variable of that name', CURES.declare),
    );
  return traced;
}
