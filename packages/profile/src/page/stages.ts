import { directDependencies } from '../analyse/dependencies.js';
import { time } from '../format.js';
import type { ColourOf } from '../output/palette.js';
import type { SystemReport } from '../report.js';
import { groupBy } from '../statistics.js';
import { html, type Markup } from './markup.js';

/**
 * A box for each stage, flowing like words so that any number of them fits any width. A line drawn between two systems
 * could not follow that without a script, so each system names those that it waits for.
 */
export function stageGraph(systems: readonly SystemReport[], colourOf: ColourOf): Markup {
  const dependencies = directDependencies(systems);
  const node = ({ name, backend, placement, ms, reason }: SystemReport): Markup => {
    const edges = (dependencies.get(name) ?? []).map(
      (other, n) => html`${n === 0 ? 'after ' : ', '}<span class="edge" title="${other.reason}">${other.name}</span>`,
    );
    return html`<div class="node" style="border-color:${colourOf(name)}" title="${name}: ${reason}">
      <b>${name}</b><p>${time(ms)} · ${backend} · ${placement}</p><p>${edges}</p></div>`;
  };
  const phases = [...groupBy(systems, ({ phase }) => phase).values()];
  const boxes = phases
    .flatMap((inPhase) => [...groupBy(inPhase, ({ stage }) => stage).values()].sort(([a], [b]) => a.stage - b.stage))
    .map((members) => {
      const [{ phase, stage }] = members;
      return html`<li><h3>${phase}, stage ${stage}</h3><div>${members.map(node)}</div></li>`;
    });
  return html`<ol class="stages">${boxes}</ol>`;
}
