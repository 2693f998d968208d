/** What a user can do about each kind of obstacle. */
export const CURES = {
  declare: 'Use silva-ecs/plugin or silva-ecs/register, or list the variable in `uses`.',
  declareHelper: 'Use silva-ecs/plugin or silva-ecs/register, or list the variable with helper().',
  singleton: 'Keep that value in a singleton, or in a local variable.',
  separate: 'Move that part to a system of its own, so that the rest compiles.',
  rewrite: 'Write it without that construct, or move that part to a system of its own.',
  shorten: 'Split the system, or have it do less for each entity.',
  random: 'Use `ctx.random()`.',
  range: 'It takes none. Write `min + ctx.random() * (max - min)`.',
  mistake: 'Correct it: it is a mistake in JavaScript too.',
  none: 'No change to the function would help.',
} as const;

/** Why a function stays JavaScript. Not an `Error`: it never leaves the compiler, and needs no stack. */
export class Refusal {
  /** Of the innermost construct that was being read. */
  place: string | undefined = undefined;

  /** `reason` completes the sentence "the function ...". */
  constructor(
    readonly reason: string,
    readonly cure: string = CURES.rewrite,
  ) {}

  at(place: string | undefined): this {
    this.place ??= place;
    return this;
  }
}

/** A refusal after which reading on would be pointless. */
export class LimitReached extends Refusal {
  constructor(reason: string, cure: string = CURES.shorten) {
    super(reason, cure);
  }
}
