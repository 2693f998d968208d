import { digits, OVERHEAD_NAMES, percent, printable, threadName, time } from '../format.js';
import { type ColourOf, OVERHEAD_COLOUR, type Palette } from '../output/palette.js';
import { type Block, lanesOf, typicalFrame } from '../output/timeline.js';
import { durationOf, type RecordedFrame } from '../record/frame-log.js';
import { largest, ratio, sum } from '../statistics.js';
import { type Figures, figuresOf } from './figures.js';

/** How many of the latest frames the panel covers. */
export const FRAMES: number = 60;
const MAX_SYSTEMS = 12;

// Styles are set through the object model and text through nodes, so a strict content policy has nothing to refuse.
export const PANEL: string =
  'box-sizing:border-box;width:320px;max-width:100%;padding:14px 16px;border:1px solid #ffffff1c;border-radius:14px;' +
  'background:#0b1120f0;color:#e6ecf7;text-align:left;font:12px/1.4 Inter,"Segoe UI",Roboto,Arial,sans-serif;' +
  'font-variant-numeric:tabular-nums';
const SOFT = 'color:#93a1bb;';
const RIGHT = 'text-align:right;white-space:nowrap;';
const LABEL = 'overflow:hidden;text-overflow:ellipsis;white-space:nowrap;';
const GRID = 'display:grid;gap:5px 10px;align-items:center;margin-top:12px;grid-template-columns:';

/** Makes a `div`. */
export type Make = (style: string, ...children: (Node | string)[]) => HTMLElement;

function heading(div: Make, meanMs: number, times: readonly number[]): HTMLElement[] {
  const top = largest(times);
  const column = (ms: number): HTMLElement =>
    div(`flex:0 0 calc(100%/${FRAMES} - 1px);height:${ratio(ms, top) * 100}%;border-radius:1px;background:#38bdf899`);
  return [
    div(
      'display:flex;gap:8px;align-items:baseline',
      div('font-size:22px;font-weight:600;letter-spacing:-.02em', time(meanMs)),
      div(`${SOFT}flex:1`, 'mean update'),
      div(SOFT, `max ${time(top)}`),
    ),
    div('display:flex;gap:1px;align-items:end;justify-content:end;height:30px;margin-top:8px', ...times.map(column)),
  ];
}

function systemGrid(div: Make, { systems, frameMs, indexMs }: Figures, colourOf: ColourOf): HTMLElement {
  if (systems.length === 0) return div(`${SOFT}margin-top:12px`, 'No system is running');
  const bar = (ms: number, colour: string): HTMLElement => {
    const width = `width:${Math.min(1, ratio(ms, frameMs)) * 100}%;min-width:3px`;
    return div(`grid-column:1/-1;height:3px;margin:-4px 0 0;border-radius:2px;${width};background:${colour}`);
  };
  const otherRow = (label: string, ms: number): HTMLElement[] => [
    div(`${SOFT}${LABEL}grid-column:span 3`, label),
    div(RIGHT, time(ms)),
    bar(ms, OVERHEAD_COLOUR),
  ];
  const lighter = [...systems].sort((a, b) => b.ms - a.ms).slice(MAX_SYSTEMS);
  const rows = systems
    .filter((system) => !lighter.includes(system))
    .flatMap(({ name, compiled, ms, nsPerEntity }) => [
      Object.assign(div(LABEL, printable(name)), { title: printable(name) }),
      div(compiled ? 'color:#34d399' : SOFT, compiled ? 'simd' : 'js'),
      div(SOFT + RIGHT, nsPerEntity === undefined ? '–' : digits(nsPerEntity)),
      div(RIGHT, time(ms)),
      bar(ms, colourOf(name)),
    ]);
  return div(
    `${GRID}minmax(0,1fr) auto 48px 50px`,
    div(`${SOFT}grid-column:span 2`, 'System'),
    div(SOFT + RIGHT, 'ns/entity'),
    div(SOFT + RIGHT, 'time'),
    ...rows,
    ...(lighter.length > 0 ? otherRow(`and ${lighter.length} lighter`, sum(lighter.map(({ ms }) => ms))) : []),
    ...(indexMs === undefined ? [] : otherRow(OVERHEAD_NAMES.index, indexMs)),
  );
}

function threadGrid(div: Make, frame: RecordedFrame, colourOf: ColourOf): HTMLElement {
  const block = ({ from, to, colour }: Block): HTMLElement =>
    div(`position:absolute;top:0;bottom:0;left:${from * 100}%;width:${(to - from) * 100}%;background:${colour}`);
  const ranges = frame.runs.flatMap((run) => run.ranges);
  const rows = lanesOf(frame, colourOf).flatMap((blocks, thread) => {
    const busyMs = sum(ranges.filter((range) => range.thread === thread).map(durationOf));
    return [
      div(SOFT, threadName(thread)),
      div('position:relative;height:12px;border-radius:3px;overflow:hidden;background:#ffffff12', ...blocks.map(block)),
      div(RIGHT, percent(ratio(busyMs, durationOf(frame)))),
    ];
  });
  return div(`${GRID}auto 1fr 32px`, ...rows);
}

export function panelContents(div: Make, frames: readonly RecordedFrame[], palette: Palette): HTMLElement[] {
  if (frames.length === 0) return [div(SOFT, 'Waiting for the first update')];
  const figures = figuresOf(frames);
  const colourOf = palette.assign(figures.systems);
  return [
    ...heading(div, figures.frameMs, frames.map(durationOf)),
    systemGrid(div, figures, colourOf),
    threadGrid(div, typicalFrame(frames), colourOf),
  ];
}
