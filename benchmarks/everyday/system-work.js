// The sizes and data that both sides of the cases in system-cases.js use.

export const ACTORS = 10_000;
export const PARENTS = 100;
export const LABELS = ['idle', 'walking', 'attacking', 'stunned'];
export const nameOf = (n) => `goblin ${n}`;
