import type { Kernel, KernelSource, Obstacle, OuterAccess } from '../../core/src/internal.js';
import { parseFunction } from '../../source/src/index.js';
import { narrow } from './ir/narrow.js';
import type { Program } from './ir/program.js';
import { TOO_DEEP } from './limits.js';
import { DeferredWrites } from './outer/deferred-writes.js';
import { deliver } from './outer/outputs.js';
import { Reader } from './outer/reader.js';
import { CURES, Refusal } from './refusal.js';
import { checkCallsPay, savingOnRow } from './trace/math.js';
import type { Trace } from './trace/trace.js';
import { understand } from './understand.js';
import { encodeKernel } from './wasm/kernel.js';
import { compileModule } from './wasm/support.js';

/** A kernel or its obstacles, which hold for as long as the reader accepts the outer values. */
export interface Variant {
  readonly result: Kernel | readonly Obstacle[];
  readonly reader: Pick<Reader, 'read'> | undefined;
  /** Where JavaScript would give the same result: what copying its tables last cost, and what it saves on a row. */
  readonly trade?: { readonly tables: Pick<Reader, 'tablesCost'>; readonly saving: number };
}

export function obstacleOf(thrown: unknown): Obstacle {
  const refusal = thrown instanceof RangeError ? new Refusal(TOO_DEEP, CURES.shorten) : thrown;
  if (refusal instanceof Refusal)
    return { reason: `the function ${refusal.reason}`, place: refusal.place ?? '', cure: refusal.cure };
  return { reason: `the compiler failed on this function (${thrown})`, place: '', cure: 'Please report it.' };
}

function accessOf({ outputs }: Trace, reader: Reader): OuterAccess {
  return {
    reads: reader.keys,
    writes: new Set(outputs.map(({ target }) => target.key)),
    outputs: outputs.length,
    deliver: (latest) => deliver(outputs, reader.seen, latest),
  };
}

function build(source: KernelSource, traced: Trace, reader: Reader | undefined): Variant['result'] {
  const { tracer } = traced;
  const program = source.precision === 'f32' ? narrow(traced.program as Program) : (traced.program as Program);
  checkCallsPay(program, tracer.calls);
  const encoded = encodeKernel(program);
  const module = compileModule(encoded.bytes);
  if ('reason' in module) return [module as Obstacle];
  const rare = tracer.firstDeferral === undefined ? 'failures' : 'rows';
  const defers = program.deferred.op === 'constant' ? 'none' : rare;
  const independent = !program.serial && defers !== 'rows';
  return {
    ...encoded,
    module,
    defers,
    independent,
    logs: program.caller !== undefined,
    refs: program.refs,
    outer: reader && accessOf(traced, reader),
  };
}

/** Text, to a program of values and effects, to vector instructions, to a module. Or the reasons why not. */
export function compile(source: KernelSource, restless: boolean): Variant {
  let reader: Reader | undefined;
  try {
    const parsed = parseFunction(source.run);
    if (typeof parsed === 'string')
      throw new Refusal(parsed, parsed.includes('bound') ? 'Pass the function itself.' : CURES.shorten);
    const traced = understand(source, parsed, restless);
    const { obstacles, outside } = traced.tracer;
    reader = outside.readings.mayChange ? new Reader(outside.readings) : undefined;
    if (obstacles.length > 0) return { result: obstacles.map(obstacleOf), reader };
    const copiesTables = source.precision !== 'f32' && outside.readings.tables.size > 0;
    const trade =
      reader && copiesTables ? { tables: reader, saving: savingOnRow(traced.program as Program) } : undefined;
    if (!reader || !source.uses || traced.tracer.firstDeferral === undefined)
      return { result: build(source, traced, reader), reader, trade };
    const deferred = new DeferredWrites(source, outside.readings.all, reader);
    const refusal = deferred.refusal?.at(traced.tracer.firstDeferral);
    return { result: refusal ? [obstacleOf(refusal)] : build(source, traced, reader), reader: deferred };
  } catch (thrown) {
    return { result: [obstacleOf(thrown)], reader };
  }
}
