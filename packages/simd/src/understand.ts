import type { KernelSource } from '../../core/src/internal.js';
import type { Parsed } from '../../source/src/index.js';
import { seesGlobalMath } from './probe/global-math.js';
import { mockArguments } from './probe/mocks.js';
import { endingWitness } from './probe/rehearsal.js';
import { findWitness } from './probe/witness.js';
import { CURES, Refusal } from './refusal.js';
import { FASTEST, type Strategy } from './trace/strategy.js';
import { type Trace, trace } from './trace/trace.js';

/** Traces a function, and makes sure of what its text alone cannot show. */
function traceAndProbe(source: KernelSource, parsed: Parsed, strategy: Strategy): Trace {
  const traced = trace(source, parsed, strategy);
  const { tracer, program } = traced;
  if (tracer.mathUses.length === 0 || !program) return traced;
  const found = findWitness(tracer.mathUses, tracer.mocked);
  const witness = found && endingWitness(program, found, tracer.mocked);
  // What a search cannot reach is rare, so the rows that do reach it can afford to find out in JavaScript.
  if (!witness) return trace(source, parsed, { ...tracer.strategy, defersMath: true });
  if (!seesGlobalMath(source.run, mockArguments(source.args, witness, !tracer.strategy.defersCommands)))
    tracer.report(
      new Refusal('captures `Math`, or the global one cannot be told from a variable of that name', CURES.declare),
    );
  return traced;
}

/** Where the code around a command cannot be compiled, only the rows that reach it need to run as JavaScript. */
function traceWholeOrPart(source: KernelSource, parsed: Parsed, strategy: Strategy): Trace {
  const whole = traceAndProbe(source, parsed, strategy);
  if (whole.tracer.obstacles.length === 0 || !whole.tracer.hasCommands) return whole;
  const partial = traceAndProbe(source, parsed, { ...strategy, defersCommands: true });
  if (partial.tracer.obstacles.length === 0) return partial;
  // Curing these is enough for either attempt. The partial one may also have met obstacles of its own making.
  const isOwn = ({ reason }: Refusal): boolean => !whole.tracer.obstacles.some((other) => other.reason === reason);
  return partial.isFutile || partial.tracer.obstacles.some(isOwn) ? whole : partial;
}

/** `restless` says that the function has needed several kernels already, so the next should take less for granted. */
export function understand(source: KernelSource, parsed: Parsed, restless: boolean): Trace {
  const general = restless ? traceWholeOrPart(source, parsed, { ...FASTEST, indicesVary: true }) : undefined;
  return general?.tracer.obstacles.length === 0 ? general : traceWholeOrPart(source, parsed, FASTEST);
}
