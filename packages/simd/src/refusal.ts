/** Why a function stays JavaScript. Not an `Error`: it never leaves the compiler, and needs no stack. */
export class Refusal {
  /** The offset in the parsed text of the innermost construct that was being read. */
  position: number | undefined;

  /** `reason` completes the sentence "the function ...". */
  constructor(
    readonly reason: string,
    position?: number,
  ) {
    this.position = position;
  }
}

/** Gives a refusal that has no place yet the place of the construct that it passes through. */
export function locate(thrown: unknown, position: number): unknown {
  if (thrown instanceof Refusal) thrown.position ??= position;
  return thrown;
}
