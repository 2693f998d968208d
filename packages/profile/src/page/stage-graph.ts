import { time } from '../format.js';
import type { SystemReport } from '../report.js';
import { groupBy, largest } from '../statistics.js';
import { html, type Markup } from './markup.js';

const NODE = { width: 142, height: 48 };
const STEP = { x: 196, y: 60 };
const HEADING = 26;
const LABEL_CHARACTERS = 15;

function shortened(name: string): string {
  const characters = [...name];
  return characters.length > LABEL_CHARACTERS ? `${characters.slice(0, LABEL_CHARACTERS - 1).join('')}…` : name;
}

/** The dependencies of each system that do not follow from its others. The systems are in running order. */
function directDependencies(systems: readonly SystemReport[]): SystemReport['waitsFor'][] {
  const ancestors = new Map<string, Set<string>>();
  return systems.map(({ name, waitsFor }) => {
    const implied = new Set(waitsFor.flatMap((other) => [...(ancestors.get(other.name) ?? [])]));
    ancestors.set(name, new Set([...implied, ...waitsFor.map((other) => other.name)]));
    return waitsFor.filter((other) => !implied.has(other.name));
  });
}

/** A column for each stage, and an arrow from each system to those that wait for it. */
export function stageGraph(systems: readonly SystemReport[], colourOf: (name: string) => string): Markup {
  const phases = [...groupBy(systems, ({ phase }) => phase).values()];
  const columns = phases.flatMap((inPhase) =>
    [...groupBy(inPhase, ({ stage }) => stage).values()].sort(([a], [b]) => a.stage - b.stage),
  );
  const places = new Map(
    columns.flatMap((column, x) =>
      column.map(({ name }, y) => [name, [x * STEP.x + 1, HEADING + y * STEP.y]] as const),
    ),
  );
  const edges = directDependencies(systems).flatMap((dependencies, n) =>
    dependencies.map(({ name, reason }) => {
      const [from, to] = [places.get(name), places.get(systems[n].name)];
      if (!from || !to) return '';
      const [x1, y1, x2, y2] = [from[0] + NODE.width, from[1] + NODE.height / 2, to[0] - 3, to[1] + NODE.height / 2];
      return html`<path class="edge" d="M${x1} ${y1}H${x2 - 51}c26 0 20 ${y2 - y1} 46 ${y2 - y1}h5m-5 -4l5 4l-5 4"
        ><title>${systems[n].name} waits for ${name}: ${reason}</title></path>`;
    }),
  );
  const nodes = systems.map(
    ({ name, backend, placement, ms, reason }) => html`<g transform="translate(${places.get(name)?.join(' ') ?? ''})">
      <title>${name}: ${reason}</title><rect class="node" width="${NODE.width}" height="${NODE.height}" rx="8"/>
      <rect x="8" y="10" width="3" height="${NODE.height - 20}" rx="1.5" fill="${colourOf(name)}"/>
      <text x="19" y="21">${shortened(name)}</text>
      <text class="soft" x="19" y="37">${backend} · ${placement} · ${time(ms)}</text></g>`,
  );
  const headings = columns.map(
    ([{ phase, stage }], x) => html`<text class="soft" x="${x * STEP.x + 1}" y="12">${phase}, stage ${stage}</text>`,
  );
  const width = Math.max(0, (columns.length - 1) * STEP.x + NODE.width + 2);
  const height = HEADING + largest(columns.map((column) => column.length)) * STEP.y;
  return html`<svg class="graph" width="${width}" height="${height}" role="img" aria-label="The stages"
    >${headings}${edges}${nodes}</svg>`;
}
