import type { RefObject } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";

/** An element's inner size in pixels, and the pixels of one rem. */
export interface Measure {
  width: number;
  height: number;
  rem: number;
}

export function useMeasure(element: RefObject<HTMLElement | null>): Measure {
  const rem = (): number => Number.parseFloat(getComputedStyle(document.documentElement).fontSize);
  const [measure, setMeasure] = useState(() => ({ width: 0, height: 0, rem: rem() }));
  useLayoutEffect(() => {
    const own = element.current;
    if (!own) return;
    const read = (): void => setMeasure({ width: own.clientWidth, height: own.clientHeight, rem: rem() });
    // Waiting for the next frame keeps a change of layout out of the observer's own turn.
    const observer = new ResizeObserver(() => requestAnimationFrame(read));
    observer.observe(own);
    read();
    return () => observer.disconnect();
  }, []);
  return measure;
}
