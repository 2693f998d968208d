/** What, with the contents, decides how a run goes on. */
export interface Clock {
  seed: number;
  /** How many updates have ended. */
  frame: number;
  /** How many fixed steps have ended. */
  tick: number;
  /** Time that the fixed phase has yet to simulate. */
  leftover: number;
  /** The cost of automatic packing that updates have yet to pay off: a whole number. */
  packDebt: number;
}
