import type { ComponentChildren, JSX } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { useMeasure } from "./measure";

/** Browsers cannot lay out anything much longer, so a longer list scrolls in proportion. */
const MAX_PIXELS = 8_000_000;

const px = (pixels: number): string => `${pixels}px`;

interface Props {
  direction: "vertical" | "horizontal";
  count: number;
  /** The length of one item, in rem. */
  size: number;
  /** The cells in one item, if there are several. */
  cellsPerItem?: number;
  /** The cell to bring into view, whenever this changes. */
  focus: number;
  /** Told which items are drawn. */
  onRange(first: number, end: number): void;
  children(item: number): ComponentChildren;
}

/** Draws only the items of a list that are in view. */
export function Scroller(props: Props): JSX.Element {
  const { direction, count, cellsPerItem = 1, focus, onRange, children } = props;
  const frame = useRef<HTMLDivElement>(null);
  const { width, height, rem } = useMeasure(frame);
  const size = Math.round(props.size * rem);
  const [scroll, setScroll] = useState({ offset: 0, view: 0 });
  const isVertical = direction === "vertical";
  const length = Math.min(count * size, MAX_PIXELS);
  /** How many pixels of the list go by for each that is scrolled. */
  const gear = (view: number): number => (length > view ? (count * size - view) / (length - view) : 1);
  const measure = (element: HTMLElement): typeof scroll =>
    isVertical
      ? { offset: element.scrollTop, view: element.clientHeight }
      : { offset: element.scrollLeft, view: element.clientWidth };

  const scrollTo = (element: HTMLElement, offset: number): void => {
    element[isVertical ? "scrollTop" : "scrollLeft"] = offset;
    setScroll(measure(element));
  };

  // Longer values change the layout, which must not move the reader elsewhere.
  const previousLength = useRef(length);
  useLayoutEffect(() => {
    const element = frame.current;
    if (!element || scroll.offset === 0) return;
    scrollTo(element, (scroll.offset * (length - scroll.view)) / Math.max(1, previousLength.current - scroll.view));
  }, [size, cellsPerItem]);
  useLayoutEffect(() => {
    previousLength.current = length;
  });

  /** Where showing the focus last left it. Anywhere else is the reader's choice. */
  const followedOffset = useRef(0);
  const showFocus = (): void => {
    const element = frame.current;
    if (!element) return;
    const { offset, view } = measure(element);
    const position = Math.floor(focus / cellsPerItem) * size;
    const from = position - offset * gear(view);
    const above = (isVertical ? Math.min(2, Math.floor(view / 3 / size)) : Math.floor(view / 2 / size)) * size;
    scrollTo(element, from < 0 || from + size > view ? (position - above) / gear(view) : offset);
    followedOffset.current = measure(element).offset;
  };
  useLayoutEffect(showFocus, [focus, count > 0]);
  useLayoutEffect(() => {
    if (scroll.offset === followedOffset.current) showFocus();
  }, [size, cellsPerItem, height]);

  const start = Math.min(scroll.offset, length) * gear(scroll.view);
  const first = Math.max(0, Math.min(Math.floor(start / size) - 2, count - 1));
  const end = Math.min(count, first + Math.ceil((isVertical ? height : width) / size) + 4);
  useEffect(() => onRange(first, end), [first, end]);

  const shift = Math.min(scroll.offset, length) - start + first * size;
  return (
    <div
      ref={frame}
      class={`scroller ${direction}`}
      // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must be able to reach it.
      tabIndex={0}
      style={{ "--size": px(size) }}
      onScroll={(event) => setScroll(measure(event.currentTarget))}
    >
      <div
        style={
          isVertical ? { height: px(length), paddingTop: px(shift) } : { width: px(length), paddingLeft: px(shift) }
        }
      >
        {Array.from({ length: end - first }, (_, offset) => (
          <div key={first + offset} class="item">
            {children(first + offset)}
          </div>
        ))}
      </div>
    </div>
  );
}
