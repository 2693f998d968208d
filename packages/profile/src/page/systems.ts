import { percent, THROUGHPUT_HEADINGS, throughputOf, time } from '../format.js';
import type { ColourOf } from '../output/palette.js';
import type { Report } from '../report.js';
import { largest, ratio } from '../statistics.js';
import { bar, dot } from './charts.js';
import { html, type Markup } from './markup.js';

/** A row for each system. Its time comes first, so that a narrow page shows that without scrolling. */
export function systemTable({ systems, frameMs }: Report, colourOf: ColourOf): Markup {
  const longest = largest(systems.map(({ ms }) => ms));
  const rows = systems.map((system) => {
    const { name, backend, reason, ms, threads } = system;
    return html`<tr><td title="${name}">${dot(colourOf(name))}${name}</td>
      <td>${bar(ratio(ms, longest), colourOf(name))}</td><td>${time(ms)}</td><td>${percent(ratio(ms, frameMs.mean))}</td>
      <td><span class="tag ${backend}" title="${reason}">${backend}</span></td>
      ${throughputOf(system, '–').map((text) => html`<td>${text}</td>`)}<td>${threads}</td></tr>`;
  });
  const headings = ['System', '', 'Time', 'Share', 'Back end', ...THROUGHPUT_HEADINGS, 'Threads'];
  return html`<div class="scrolls"><table><tr>${headings.map((name) => html`<th>${name}</th>`)}</tr>${rows}</table></div>`;
}
