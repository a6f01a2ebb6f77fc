import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { usePreference } from "../preferences";

const LEAST = 20;
const MOST = 85;

interface Props {
  name: "columns" | "rows";
  label: string;
  /** The share of the first pane, in per cent. */
  initial: number;
}

/** The handle between two panes. It sets `--split` on their parent. */
export function Splitter({ name, label, initial }: Props): JSX.Element {
  const handle = useRef<HTMLDivElement>(null);
  const [stored, store] = usePreference(name, String(initial));
  const confine = (share: number): number => Math.round(Math.min(MOST, Math.max(LEAST, share)) * 10) / 10;
  const share = confine(Number(stored) || initial);
  useLayoutEffect(() => handle.current?.parentElement?.style.setProperty("--split", `${share}%`), [share]);

  const drag = (event: PointerEvent): void => {
    const area = handle.current?.parentElement?.getBoundingClientRect();
    if (!area || !handle.current?.hasPointerCapture(event.pointerId)) return;
    const part =
      name === "columns" ? (event.clientX - area.left) / area.width : (event.clientY - area.top) / area.height;
    store(String(confine(100 * part)));
  };
  const steer = (event: KeyboardEvent): void => {
    const change = { ArrowLeft: -3, ArrowUp: -3, ArrowRight: 3, ArrowDown: 3 }[event.key];
    if (!change) return;
    event.preventDefault();
    store(String(confine(share + change)));
  };
  return (
    // biome-ignore lint/a11y/useSemanticElements: a rule is no control.
    <div
      ref={handle}
      class={`splitter ${name}`}
      role="separator"
      tabIndex={0}
      aria-label={label}
      aria-orientation={name === "columns" ? "vertical" : "horizontal"}
      aria-valuenow={share}
      aria-valuemin={LEAST}
      aria-valuemax={MOST}
      onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
      onPointerMove={drag}
      onDblClick={() => store(String(initial))}
      onKeyDown={steer}
    />
  );
}
