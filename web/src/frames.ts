// Spreads the drawing of a fast run over several frames, so that a slow computer still answers a key or Pause.

import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { State } from "./protocol";

/** Acts once this many frames have been painted. */
export function afterFrames(count: number, act: () => void): void {
  requestAnimationFrame(() => (count > 1 ? afterFrames(count - 1, act) : setTimeout(act)));
}

/** A fast run has no last step. */
export function isFast(state: State | null): boolean {
  return state?.status === "running" && state.last === null;
}

/** For a part of the page that takes long to draw. What follows a state of a fast run reaches it some frames late. */
export function useLagging<T extends { state: State | null; isPausing: boolean }>(view: T, frames: number): T {
  const shown = useRef(view);
  const latest = useRef(view);
  const isDue = useRef(false);
  const [, redraw] = useState(view);
  latest.current = view;
  const waits = isFast(shown.current.state) || view.isPausing;
  if (!waits || view.state === null) shown.current = view;
  useLayoutEffect(() => {
    if (shown.current === view || isDue.current) return;
    isDue.current = true;
    afterFrames(frames, () => {
      isDue.current = false;
      // A newer state is on its way, and must not wait for this one to be drawn.
      if (latest.current.isPausing) return;
      shown.current = latest.current;
      redraw(latest.current);
    });
  }, [view]);
  return shown.current;
}
