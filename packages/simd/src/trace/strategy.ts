/** The choices that one tracing goes by. The first takes the fastest, and starts again where one proves wrong. */
export interface Strategy {
  /** Whether rows that reach a `Math` which may not be the global one are left to JavaScript. */
  readonly defersMath: boolean;
  /** The same for rows that reach a command or an event. */
  readonly defersCommands: boolean;
  /** Whether an index that comes from outer values alone is expected to change, and so is not taken as a constant. */
  readonly indicesVary: boolean;
  /** Whether rows go one at a time, because each may see or must follow what the one before did. */
  readonly serial: boolean;
  /** The arrays that are indexed at run time and cannot be treated as tables, above all because they are written. */
  readonly mutable: ReadonlySet<string>;
}

export const FASTEST: Strategy = {
  defersMath: false,
  defersCommands: false,
  indicesVary: false,
  serial: false,
  mutable: new Set(),
};

/** Thrown to start tracing again. */
export class Retry {
  constructor(readonly strategy: Strategy) {}
}

export function needSerial(strategy: Strategy): void {
  if (!strategy.serial) throw new Retry({ ...strategy, serial: true });
}

export function needMutable(strategy: Strategy, array: string): void {
  if (!strategy.mutable.has(array)) throw new Retry({ ...strategy, mutable: new Set([...strategy.mutable, array]) });
}
