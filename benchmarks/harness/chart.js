import { isOurs, judge } from './compare.js';
import { environmentLine, figure } from './table.js';

const WIDTH = 880;
const MARGIN = 28;
const [PLOT_LEFT, PLOT_RIGHT, PLOT_TOP] = [346, 690, 118];
const COLUMNS = { contender: 194, ratio: 756 };
const ROW = 26;
const GAP = 10;
const BAR = 14;

// The chart brings its own background, so it is legible even where the page's theme is not the system's.
const STYLE = `
  svg { font: 13px system-ui, -apple-system, "Segoe UI", Helvetica, Arial, sans-serif; }
  .card { fill: #ffffff; stroke: #d0d7de; } text { fill: #1f2328; } .soft { fill: #59636e; }
  .grid { stroke: #e4e8ec; } .par { stroke: #818b98; } .target { stroke: #1f2328; stroke-width: 2.5; }
  .met { fill: #1b9e85; } .short { fill: #e0a526; } .behind { fill: #d1495b; }
  .title { font-size: 18px; } .title, .strong { font-weight: 600; } .small { font-size: 12px; }
  @media (prefers-color-scheme: dark) {
    .card { fill: #0d1117; stroke: #30363d; } text { fill: #e6edf3; } .soft { fill: #9ba5b0; }
    .grid { stroke: #232a33; } .target { stroke: #f0f6fc; }
  }`;

const escaped = (text) =>
  String(text)
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/\p{Cc}/gu, ' ');
const round = (length) => Number(length.toFixed(1));
const times = (ratio) => `${Number(ratio.toPrecision(ratio < 1 ? 2 : 3))}×`;

const text = (x, y, content, classes = '', anchor = 'start') =>
  `<text x="${round(x)}" y="${y}" class="${classes}" text-anchor="${anchor}">${escaped(content)}</text>`;
const line = (x1, y1, x2, y2, classes) =>
  `<line x1="${round(x1)}" y1="${y1}" x2="${round(x2)}" y2="${y2}" class="${classes}"/>`;
const bar = (from, to, middle, classes) =>
  `<rect x="${round(Math.min(from, to))}" y="${middle - BAR / 2}" width="${round(Math.max(2, Math.abs(to - from)))}" height="${BAR}" rx="2" class="${classes}"/>`;

/** A logarithmic axis between powers of two, so that half as fast is as long a bar as twice as fast. */
function axisFor(values) {
  const low = Math.floor(Math.log2(Math.min(0.5, ...values)));
  const high = Math.ceil(Math.log2(Math.max(2, ...values)));
  return {
    at: (ratio) => PLOT_LEFT + ((Math.log2(ratio) - low) / (high - low)) * (PLOT_RIGHT - PLOT_LEFT),
    ticks: Array.from({ length: high - low + 1 }, (_, n) => 2 ** (low + n)),
  };
}

function row({ ours, versus, ratio, target }, middle, { at }) {
  const outcome = ratio >= target ? 'met' : ratio >= 1 ? 'short' : 'behind';
  return [
    text(COLUMNS.contender, middle + 4, ours, 'soft small'),
    bar(at(1), at(ratio), middle, outcome),
    line(at(target), middle - 10, at(target), middle + 10, 'target'),
    text(COLUMNS.ratio, middle + 4, times(ratio), 'strong', 'end'),
    text(COLUMNS.ratio + 8, middle + 4, versus, 'soft small'),
  ];
}

function legend(middle) {
  const swatch = (x, classes, label) => [
    bar(x, x + BAR, middle, classes),
    text(x + 20, middle + 4, label, 'soft small'),
  ];
  return [
    line(MARGIN + 2, middle - 8, MARGIN + 2, middle + 8, 'target'),
    text(MARGIN + 12, middle + 4, 'target', 'soft small'),
    swatch(MARGIN + 72, 'met', 'target met'),
    swatch(MARGIN + 178, 'short', 'ahead, short of the target'),
    swatch(MARGIN + 374, 'behind', 'slower'),
  ];
}

/** An SVG with a bar for each claim that has a target. */
export function chart({ environment, cases }) {
  const groups = cases
    .map((record) => ({ id: record.id, claims: judge(record).filter(({ target }) => target !== undefined) }))
    .filter(({ claims }) => claims.length > 0);
  if (groups.length === 0) throw new Error('There is nothing to chart: no claim with a target had both sides timed.');
  const claims = groups.flatMap((group) => group.claims);
  const axis = axisFor(claims.flatMap(({ ratio, target }) => [ratio, target]));

  let y = PLOT_TOP;
  const rows = groups.map((group) => {
    const top = y;
    const middleOf = (n) => top + GAP / 2 + (n + 0.5) * ROW;
    y += GAP + group.claims.length * ROW;
    return [
      line(MARGIN, top, WIDTH - MARGIN, top, 'grid'),
      text(MARGIN, middleOf(0) + 4, group.id.slice(group.id.indexOf('/') + 1), 'strong'),
      group.claims.map((claim, n) => row(claim, middleOf(n), axis)),
    ];
  });
  const grid = axis.ticks.map((tick) => [
    line(axis.at(tick), PLOT_TOP, axis.at(tick), y, tick === 1 ? 'par' : 'grid'),
    text(axis.at(tick), PLOT_TOP - 8, tick < 1 ? `1/${1 / tick}` : `${tick}×`, 'soft small', 'middle'),
  ]);

  const title = claims.some(({ versus }) => isOurs(versus))
    ? 'silva-ecs: speed against its targets'
    : 'silva-ecs against the fastest other library on each case';
  const summary = groups.flatMap(({ id, claims }) =>
    claims.map(
      (claim) =>
        `${id}: ${claim.ours} is ${figure(claim.ratio)} times ${claim.versus}, target ${figure(claim.target)}.`,
    ),
  );
  const height = y + 44;
  const parts = [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img">`,
    `<title>${title}</title><desc>${escaped(summary.join(' '))}</desc>`,
    `<style>${STYLE}</style>`,
    `<rect x="0.5" y="0.5" width="${WIDTH - 1}" height="${height - 1}" rx="10" class="card"/>`,
    text(MARGIN, 40, title, 'title'),
    legend(68),
    text(COLUMNS.ratio, PLOT_TOP - 8, 'speed', 'soft small', 'end'),
    text(COLUMNS.ratio + 8, PLOT_TOP - 8, 'against', 'soft small'),
    grid,
    rows,
    line(MARGIN, y, WIDTH - MARGIN, y, 'grid'),
    text(
      MARGIN,
      y + 26,
      `Further right is faster; the scale is logarithmic. ${environmentLine(environment)}.`,
      'soft small',
    ),
    '</svg>\n',
  ];
  return parts.flat(Infinity).join('\n');
}
