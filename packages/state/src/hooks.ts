interface Declared {
  /** Runs once the state is on top of the stack. */
  enter?(): void;
  /** Runs as the state leaves the stack, before its clean-ups. */
  exit?(): void;
  /** Runs before another state is pushed on top. */
  pause?(): void;
  /** Runs when a pop has put the state on top again. */
  resume?(): void;
  /** Runs on each update of the machine while the state is on top. */
  update?(dt: number): void;
}

declare abstract class Abstract {
  abstract enter?(): void;
  abstract exit?(): void;
  abstract pause?(): void;
  abstract resume?(): void;
  abstract update?(dt: number): void;
}

/**
 * The methods that a state may declare. Under `noImplicitOverride`, TypeScript demands `override` for a member that is
 * only declared, and a body for one that is only abstract. For one that is both, it demands neither.
 */
export type Hooks = Declared & Abstract;
