// Every limit counts and never times, so that a function compiles on all machines or on none.

/** Statements and expressions inside one another, through helpers too. */
export const MAX_NESTING: number = 200;
/** Statements and expressions read, with loops unrolled and helpers inlined. */
export const MAX_STEPS: number = 40_000;
export const MAX_NODES: number = 8000;
/** The same two, counting the readings of a loop that were thrown away. */
export const MAX_STEPS_TRIED: number = 200_000;
export const MAX_NODES_TRIED: number = 30_000;
/** The longest chain of operations that each need the one before. Later passes recurse along it. */
export const MAX_CHAIN: number = 1000;
/** Alternatives in a value whose type depends on the row. */
export const MAX_ALTERNATIVES: number = 256;
/** A loop with constant bounds is unrolled within these. Lanes that have left it still pay for its remaining rounds. */
export const UNROLLED_ROUNDS: number = 32;
export const UNROLLED_STEPS: number = 4000;
export const UNROLLED_ROUNDS_AFTER_EXIT: number = 8;
/** Calls of one function inside itself. */
export const MAX_RECURSION: number = 8;
/** Elements in an array that the function makes. */
export const MAX_LOCAL_ELEMENTS: number = 64;
/** Outer variables, properties and functions that are checked before each run. */
export const MAX_READINGS: number = 2000;
/** Elements of an outer table, which is copied before each run: of a typed array, and of any other. */
export const MAX_TYPED_TABLE: number = 2 ** 20;
export const MAX_TABLE: number = 2 ** 17;
/** Different strings, methods and the like in one column of a table. */
export const MAX_KINDS: number = 64;
/** Elements or keys among which a run-time index chooses by comparing it with each. */
export const MAX_CHOICES: number = 32;
export const MAX_OBSTACLES: number = 50;

export const TOO_LONG: string = 'is too long, counting its helpers and every round of its unrolled loops';
export const TOO_DEEP: string = 'is nested too deeply';
