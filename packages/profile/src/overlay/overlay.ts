import { checkOption } from '../../../base/src/index.js';
import { digits, OVERHEAD_NAMES, percent, printable, threadName, time } from '../format.js';
import { type Block, frameAt, lanesOf, OVERHEAD_COLOUR, palette } from '../output/timeline.js';
import type { Profiler } from '../profiler.js';
import { durationOf, type RecordedFrame, type Run } from '../record/frame-log.js';
import { groupBy, largest, percentile, ratio, sum } from '../statistics.js';

/** What `mountOverlay` returns. */
export interface Overlay {
  /** Removes the overlay and stops its timer. The profiler goes on. */
  dispose(): void;
}

/** An element or a shadow root, by its shape, so that the types also check in a project without the DOM library. */
interface Place {
  readonly ownerDocument: object;
  append(...nodes: never[]): void;
}

const REFRESH_MS = 250;
const FRAMES = 60;
const MAX_SYSTEMS = 12;

// Styles are set through the object model and text through nodes, so a strict content policy has nothing to refuse.
const PANEL =
  'box-sizing:border-box;width:320px;max-width:100%;padding:14px 16px;border:1px solid #ffffff1c;border-radius:14px;' +
  'background:#0b1120f0;color:#e6ecf7;text-align:left;font:12px/1.4 Inter,"Segoe UI",Roboto,Arial,sans-serif;' +
  'font-variant-numeric:tabular-nums';
const SOFT = 'color:#93a1bb;';
const RIGHT = 'text-align:right;white-space:nowrap;';
const LABEL = 'padding-left:7px;overflow:hidden;text-overflow:ellipsis;white-space:nowrap;border-left:3px solid ';
const GRID = 'display:grid;gap:5px 10px;align-items:center;margin-top:12px;grid-template-columns:';

type Make = (style: string, ...children: (Node | string)[]) => HTMLElement;

function elapsedOf({ ranges }: Run): number {
  const first = ranges.reduce((least, { start }) => Math.min(least, start), Infinity);
  return ranges.reduce((most, { end }) => Math.max(most, end - first), 0);
}

function heading(div: Make, times: readonly number[]): HTMLElement[] {
  const top = largest(times);
  const column = (ms: number): HTMLElement =>
    div(`flex:0 0 calc(100%/${FRAMES} - 1px);height:${ratio(ms, top) * 100}%;border-radius:1px;background:#38bdf899`);
  return [
    div(
      'display:flex;gap:8px;align-items:baseline',
      div('font-size:22px;font-weight:600;letter-spacing:-.02em', time(percentile(times, 0.5))),
      div(`${SOFT}flex:1`, 'an update'),
      div(SOFT, `max ${time(top)}`),
    ),
    div('display:flex;gap:1px;align-items:end;justify-content:end;height:30px;margin-top:8px', ...times.map(column)),
  ];
}

function systemGrid(div: Make, frames: readonly RecordedFrame[], colourOf: (name: string) => string): HTMLElement {
  const byRecord = groupBy(
    frames.flatMap(({ runs }) => runs),
    (run) => run.record,
  );
  const systems = [...byRecord].map(([{ scheduled }, runs]) => ({
    name: scheduled.name,
    compiled: scheduled.bound?.backend.kernel !== undefined,
    ms: sum(runs.map(elapsedOf)),
    entities: sum(runs.map((run) => run.entities)),
  }));
  const heaviest = [...systems].sort((a, b) => b.ms - a.ms).slice(0, MAX_SYSTEMS);
  const rows = systems
    .filter((system) => heaviest.includes(system))
    .flatMap(({ name, compiled, ms, entities }) => [
      div(LABEL + colourOf(name), printable(name)),
      div(compiled ? 'color:#34d399' : SOFT, compiled ? 'simd' : 'js'),
      div(RIGHT, entities > 0 ? digits((ms * 1e6) / entities) : '–'),
      div(RIGHT, time(ms / frames.length)),
    ]);
  const hidden = systems.length - heaviest.length;
  const builds = frames.flatMap(({ overheads }) => overheads.filter(({ kind }) => kind === 'index'));
  const indexRow = [
    div(`${SOFT}grid-column:span 3;${LABEL}${OVERHEAD_COLOUR}`, OVERHEAD_NAMES.index),
    div(RIGHT, time(sum(builds.map(durationOf)) / frames.length)),
  ];
  return div(
    `${GRID}minmax(0,1fr) auto 56px 56px`,
    div(`${SOFT}grid-column:span 2`, systems.length > 0 ? 'System' : 'No system is running'),
    ...(systems.length > 0 ? ['ns/entity', 'time'] : []).map((text) => div(SOFT + RIGHT, text)),
    ...rows,
    ...(builds.length > 0 ? indexRow : []),
    ...(hidden > 0 ? [div(SOFT, `and ${hidden} lighter`)] : []),
  );
}

function threadGrid(div: Make, frame: RecordedFrame, colourOf: (name: string) => string): HTMLElement {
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

/**
 * Adds to `element` a panel of the latest 60 frames: their times, each system's cost, and the median one thread by
 * thread. It redraws four times a second.
 */
export function mountOverlay(profiler: Profiler, element: Place): Overlay {
  checkOption('The profiler', profiler, typeof profiler?.recordedFrames === 'function', 'a Profiler');
  const isElement = typeof element?.append === 'function' && !!element.ownerDocument;
  const parent = checkOption("The overlay's place", element, isElement, 'an element of a page') as Element;
  const div: Make = (style, ...children) => {
    const node = parent.ownerDocument.createElement('div');
    node.style.cssText = style;
    node.append(...children);
    return node;
  };
  const panel = div(PANEL);
  panel.className = 'silva-overlay';
  let shown: number | undefined = -1;

  const draw = (): void => {
    const frames = profiler.recordedFrames(FRAMES);
    const latest = frames.at(-1)?.end;
    if (latest === shown) return;
    shown = latest;
    if (latest === undefined) {
      panel.replaceChildren(div(SOFT, 'Waiting for the first update'));
      return;
    }
    const colourOf = palette(profiler.systemNames());
    panel.replaceChildren(
      ...heading(div, frames.map(durationOf)),
      systemGrid(div, frames, colourOf),
      threadGrid(div, frameAt(frames, 0.5), colourOf),
    );
  };
  draw();
  parent.append(panel);
  const timer = setInterval(draw, REFRESH_MS);
  return {
    dispose(): void {
      clearInterval(timer);
      panel.remove();
    },
  };
}
