import { describeValue, SilvaError } from '../../base/src/index.js';
import { type Board, OUTBOX, PIPED, RANGE_LETTER } from './board.js';
import { type PipeReader, sendThroughPipe } from './pipe.js';

// A letter is what a worker sends back about one range. It goes through the board and not by message, because the main
// thread does not return to its event loop during an update. In doubles:
//
//   | count of words | length of refs | length of failure | words of the command log | the two texts, as UTF-16 |
const LETTER_HEADER = 3;
const DECODE_STEP = 4096;

export interface Letter {
  readonly words: Float64Array;
  readonly refs: string;
  /** Empty, or from `describeFailure`. */
  readonly failure: string;
}

/** Where `size` doubles of the outbox now belong to this thread, or `PIPED` if it has no room. */
function claimOutbox(board: Board, size: number): number {
  for (;;) {
    const at = Atomics.load(board.i32, OUTBOX);
    try {
      board.cover((at + size) * 2);
    } catch {
      return PIPED;
    }
    if (Atomics.compareExchange(board.i32, OUTBOX, at, at + size) === at) return at;
  }
}

/** Sends the letter of the range at `rangeAt`. */
export function writeLetter(board: Board, rangeAt: number, { words, refs, failure }: Letter): void {
  const text = refs + failure;
  const size = LETTER_HEADER + words.length + Math.ceil(text.length / 4);
  const place = claimOutbox(board, size);
  const [f64, at] = place === PIPED ? [new Float64Array(size), 0] : [board.f64, place];
  f64.set([words.length, refs.length, failure.length], at);
  f64.set(words, at + LETTER_HEADER);
  const units = new Uint16Array(f64.buffer, (at + LETTER_HEADER + words.length) * 8, text.length);
  for (let index = 0; index < text.length; index++) units[index] = text.charCodeAt(index);
  if (place === PIPED) sendThroughPipe(board, rangeAt, f64);
  board.i32[rangeAt + RANGE_LETTER] = place;
}

export function readLetter(board: Board, pipe: PipeReader, rangeAt: number): Letter {
  board.cover(Atomics.load(board.i32, OUTBOX) * 2);
  const place = board.i32[rangeAt + RANGE_LETTER];
  const [f64, at] = place === PIPED ? [pipe.take(rangeAt), 0] : [board.f64, place];
  const [count, refs, failure] = f64.subarray(at, at + LETTER_HEADER);
  const end = at + LETTER_HEADER + count;
  const units = new Uint16Array(f64.buffer, end * 8, refs + failure);
  let text = '';
  for (let index = 0; index < units.length; index += DECODE_STEP) {
    text += Reflect.apply(String.fromCharCode, undefined, units.subarray(index, index + DECODE_STEP));
  }
  return { words: f64.subarray(at + LETTER_HEADER, end), refs: text.slice(0, refs), failure: text.slice(refs) };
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
