import { describeValue, SilvaError } from '../../../base/src/index.js';
import { type PipeReader, sendThroughPipe } from './pipe.js';
import { PIPED, RANGE_RESULT, RESULTS_END, type WorkQueue } from './work-queue.js';

// A result is what a worker sends back about one range. It goes through the queue and not by message, because the main
// thread does not return to its event loop during an update. In doubles:
//
//   | count of words | length of refs | length of failure | words of the command log | the two texts, as UTF-16 |
const RESULT_HEADER = 3;
const DECODE_STEP = 4096;

interface RangeResult {
  readonly words: Float64Array;
  readonly refs: string;
  /** Empty, or from `describeFailure`. */
  readonly failure: string;
}

/** Where `size` doubles of the queue now belong to this thread, or `PIPED` if it has no room. */
function reserveResult(queue: WorkQueue, size: number): number {
  for (;;) {
    const at = Atomics.load(queue.i32, RESULTS_END);
    try {
      queue.cover((at + size) * 2);
    } catch {
      return PIPED;
    }
    if (Atomics.compareExchange(queue.i32, RESULTS_END, at, at + size) === at) return at;
  }
}

/** Sends the result of the range at `rangeAt`. */
export function writeResult(queue: WorkQueue, rangeAt: number, { words, refs, failure }: RangeResult): void {
  const text = refs + failure;
  const size = RESULT_HEADER + words.length + Math.ceil(text.length / 4);
  const place = reserveResult(queue, size);
  const [f64, at] = place === PIPED ? [new Float64Array(size), 0] : [queue.f64, place];
  f64.set([words.length, refs.length, failure.length], at);
  f64.set(words, at + RESULT_HEADER);
  const units = new Uint16Array(f64.buffer, (at + RESULT_HEADER + words.length) * 8, text.length);
  for (let index = 0; index < text.length; index++) units[index] = text.charCodeAt(index);
  if (place === PIPED) sendThroughPipe(queue, rangeAt, f64);
  queue.i32[rangeAt + RANGE_RESULT] = place;
}

export function readResult(queue: WorkQueue, pipe: PipeReader, rangeAt: number): RangeResult {
  queue.cover(Atomics.load(queue.i32, RESULTS_END) * 2);
  const place = queue.i32[rangeAt + RANGE_RESULT];
  const [f64, at] = place === PIPED ? [pipe.take(rangeAt), 0] : [queue.f64, place];
  const [count, refs, failure] = f64.subarray(at, at + RESULT_HEADER);
  const end = at + RESULT_HEADER + count;
  const units = new Uint16Array(f64.buffer, end * 8, refs + failure);
  let text = '';
  for (let index = 0; index < units.length; index += DECODE_STEP) {
    text += Reflect.apply(String.fromCharCode, undefined, units.subarray(index, index + DECODE_STEP));
  }
  return { words: f64.subarray(at + RESULT_HEADER, end), refs: text.slice(0, refs), failure: text.slice(refs) };
}

/** A thrown value as JSON carries it. */
interface Thrown {
  readonly value?: unknown;
  readonly error?: { name: string; message: string; stack?: string; own: object; cause?: Thrown };
}

const ERROR_CLASSES = [RangeError, ReferenceError, SyntaxError, TypeError, URIError];

function flatten(thrown: unknown, keepData: boolean): Thrown {
  if (!(thrown instanceof Error)) return { value: keepData ? thrown : describeValue(thrown) };
  const { name, message, stack } = thrown;
  const cause = keepData && 'cause' in thrown ? flatten(thrown.cause, true) : undefined;
  return { error: { name, message, stack, own: keepData ? { ...thrown } : {}, cause } };
}

function revive({ value, error }: Thrown): unknown {
  if (!error) return value;
  const { name, message, stack, own, cause } = error;
  const options = cause && { cause: revive(cause) };
  const Class = ERROR_CLASSES.find((each) => each.name === name) ?? Error;
  const { code } = own as { code: string };
  const revived =
    name === 'SilvaError' ? new SilvaError(code, message, options) : Object.assign(new Class(message, options), own);
  return Object.assign(revived, revived.name === name ? { stack } : { name, stack });
}

/** As much of a thrown value as text can carry. */
export function describeFailure(entity: number, thrown: unknown): string {
  try {
    return JSON.stringify([entity, flatten(thrown, true)]);
  } catch {
    return JSON.stringify([entity, flatten(thrown, false)]);
  }
}

export function reviveFailure(text: string): { entity: number; cause: unknown } {
  const [entity, thrown] = JSON.parse(text);
  return { entity, cause: revive(thrown) };
}
