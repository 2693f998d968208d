/** As many as the eye can tell apart at a glance, on a light page or a dark one. */
const CLEAREST = [
  '#38bdf8',
  '#fbbf24',
  '#f472b6',
  '#34d399',
  '#a78bfa',
  '#f97316',
  '#3b63f0',
  '#b5e61d',
  '#e5304a',
  '#0e8f8f',
  '#c026d3',
  '#a87848',
];
/** Steps of this many degrees never return to a hue, and keep those that follow each other far apart. */
const GOLDEN_ANGLE = 137.508;
const LIGHTNESSES = [76, 40, 60];

export const OVERHEAD_COLOUR: string = '#64748b';
export const WAIT_COLOUR: string = '#64748b55';

export type ColourOf = (name: string) => string;

function colourAt(position: number): string {
  const hue = ((position * GOLDEN_ANGLE) % 360).toFixed(1);
  return CLEAREST[position] ?? `hsl(${hue} 45% ${LIGHTNESSES[position % LIGHTNESSES.length]}%)`;
}

/** Gives each system a colour of its own, and the clearest ones to those that take the most time. */
export class Palette {
  private positions = new Map<string, number>();

  /** A system that was in the last call keeps its colour, so that a live view does not flicker. */
  assign(systems: readonly { readonly name: string; readonly ms: number }[]): ColourOf {
    const taken = new Set(systems.map(({ name }) => this.positions.get(name)));
    let next = 0;
    const free = (): number => {
      while (taken.has(next)) next++;
      return next++;
    };
    const heaviestFirst = [...systems].sort((a, b) => b.ms - a.ms);
    const positions = new Map(heaviestFirst.map(({ name }) => [name, this.positions.get(name) ?? free()]));
    this.positions = positions;
    return (name) => {
      const position = positions.get(name);
      return position === undefined ? OVERHEAD_COLOUR : colourAt(position);
    };
  }
}
