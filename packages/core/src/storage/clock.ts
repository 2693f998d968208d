/** What, with the contents, decides how a run goes on. */
export interface Clock {
  seed: number;
  /** How many updates have ended. */
  frame: number;
  /** How many fixed steps have ended. */
  tick: number;
  /** Time that the fixed phase has yet to simulate. */
  leftover: number;
  /** Limits the rate of automatic packing, whose work raises it while each turn lowers it. A whole number. */
  recentPackCost: number;
}
