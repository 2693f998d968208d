import { checkOption } from '../../../base/src/index.js';
import { Palette } from '../output/palette.js';
import type { Profiler } from '../profiler.js';
import { FRAMES, type Make, PANEL, panelContents } from './panel.js';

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

/**
 * Adds to `element` a panel of the latest 60 frames: their times, each system's mean time, and a typical frame thread
 * by thread. It redraws four times a second.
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
  const palette = new Palette();
  let shown: number | undefined = -1;

  const draw = (): void => {
    const frames = profiler.recordedFrames(FRAMES);
    const latest = frames.at(-1)?.end;
    if (latest === shown) return;
    shown = latest;
    panel.replaceChildren(...panelContents(div, frames, palette));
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
