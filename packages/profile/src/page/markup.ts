import { printable } from '../format.js';

/** Text that is known to be markup. Only `html` makes it. */
export class Markup {
  constructor(readonly source: string) {}
}

type Hole = Markup | string | number | readonly Hole[];

function render(hole: Hole): string {
  if (hole instanceof Markup) return hole.source;
  if (typeof hole === 'number') return String(Math.round(hole * 1000) / 1000);
  if (typeof hole !== 'string') return hole.map(render).join('');
  return printable(hole).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A template in which every string is escaped, so that no section can forget to. Attributes must be quoted. */
export function html(parts: TemplateStringsArray, ...holes: readonly Hole[]): Markup {
  return new Markup(holes.reduce<string>((source, hole, n) => source + render(hole) + parts[n + 1], parts[0]));
}
