// Every limit counts and never times, so that a function compiles on all machines or on none.

/** Statements and expressions inside one another. */
export const MAX_NESTING: number = 200;
/** Statements and expressions read, with loops unrolled. */
export const MAX_STEPS: number = 30_000;
export const MAX_NODES: number = 6000;
/** The longest chain of operations that each need the one before. Later passes recurse along it. */
export const MAX_CHAIN: number = 1000;
/** Alternatives in a value whose type depends on the row. */
export const MAX_ALTERNATIVES: number = 256;
/** Lanes that have left a loop still pay for its remaining rounds, where JavaScript would not. */
export const MAX_ROUNDS_AFTER_EXIT: number = 16;

export const TOO_LONG: string = 'is too long, counting every round of its loops';
export const TOO_DEEP: string = 'is nested too deeply';
