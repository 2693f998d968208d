import {
  DONE,
  HEADER_WORDS,
  PIPE_DOUBLES,
  PIPE_FILLED,
  PIPE_OWNER,
  PIPE_TOTAL,
  STOPPING,
  type WorkQueue,
} from './work-queue.js';

// A result that the queue has no room for goes through the pipe, a piece at a time, so the queue's size limits no
// frame. Its range ends only when the last piece is taken, and so the main thread is sure to come and wait for it.

const PIPE = HEADER_WORDS / 2;
/** The main thread may be about to sleep when it is woken, so it is woken again this often. */
const REMINDER_MS = 1;

/** Sends the result of the range at `at`, unless the pool stops first. */
export function sendThroughPipe({ i32, f64 }: WorkQueue, at: number, result: Float64Array): void {
  for (;;) {
    const owner = Atomics.compareExchange(i32, PIPE_OWNER, 0, at);
    if (owner === 0) break;
    if (Atomics.load(i32, STOPPING) !== 0) return;
    Atomics.wait(i32, PIPE_OWNER, owner, 100 * REMINDER_MS);
  }
  i32[PIPE_TOTAL] = result.length;
  for (let sent = 0; sent < result.length; sent += PIPE_DOUBLES) {
    const piece = result.subarray(sent, sent + PIPE_DOUBLES);
    f64.set(piece, PIPE);
    Atomics.store(i32, PIPE_FILLED, piece.length);
    do {
      if (Atomics.load(i32, STOPPING) !== 0) return;
      Atomics.notify(i32, DONE);
      Atomics.wait(i32, PIPE_FILLED, piece.length, REMINDER_MS);
    } while (Atomics.load(i32, PIPE_FILLED) !== 0);
  }
  Atomics.store(i32, PIPE_OWNER, 0);
  Atomics.notify(i32, PIPE_OWNER, 1);
}

/** The main thread's end of the pipe. */
export class PipeReader {
  private readonly queue: WorkQueue;
  private readonly results = new Map<number, Float64Array>();
  /** How much of the result under way has come. */
  private received = 0;

  constructor(queue: WorkQueue) {
    this.queue = queue;
  }

  /** Takes the piece that is in the pipe, and returns whether there was one. */
  drain(): boolean {
    const { i32, f64 } = this.queue;
    const length = Atomics.load(i32, PIPE_FILLED);
    if (length === 0) return false;
    if (this.received === 0) this.results.set(i32[PIPE_OWNER], new Float64Array(i32[PIPE_TOTAL]));
    const result = this.results.get(i32[PIPE_OWNER]) as Float64Array;
    result.set(f64.subarray(PIPE, PIPE + length), this.received);
    this.received = (this.received + length) % result.length;
    Atomics.store(i32, PIPE_FILLED, 0);
    Atomics.notify(i32, PIPE_FILLED);
    return true;
  }

  /** Hands over the result of the range at `at`, which has ended. */
  take(at: number): Float64Array {
    const result = this.results.get(at) as Float64Array;
    this.results.delete(at);
    return result;
  }
}
