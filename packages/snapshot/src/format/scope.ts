/** Which components and singletons a snapshot speaks for: those named, or with `only` false, all but those. */
export interface Scope {
  readonly only: boolean;
  /** In order, without repeats. */
  readonly names: readonly string[];
}

export function coverageOf({ only, names }: Scope): (name: string) => boolean {
  const named = new Set(names);
  return (name) => named.has(name) === only;
}
