import type { JSX } from "preact";

const PATHS = {
  run: "M7 4.5v15l12-7.5z",
  pause: "M8 5v14M16 5v14",
  step: "M5 12h13M13 6l6 6-6 6",
  back: "M19 12H6M11 6l-6 6 6 6",
  over: "M4 14a8 8 0 0 1 15-3M20 5v6h-6M12 18h.01",
  cell: "M4 12h2M9 12h2M14 12h4M13 6l6 6-6 6",
  reverse: "M12 6l-6 6 6 6M19 6l-6 6 6 6",
  reset: "M5 12a7 7 0 1 0 2.5-5.4M5 4v5h5",
  out: "M12 15V4M7 9l5-5 5 5M12 20h.01",
  new: "M14 3H7a2 2 0 0 0-2 2v14a2 2 0 0 0 2 2h10a2 2 0 0 0 2-2V8zM12 11v6M9 14h6",
  open: "M3 7a2 2 0 0 1 2-2h4l2 2.5h8a2 2 0 0 1 2 2V17a2 2 0 0 1-2 2H5a2 2 0 0 1-2-2z",
  download: "M12 4v11M7.5 11l4.5 4.5 4.5-4.5M5 20h14",
  share: "M10 14a4 4 0 0 0 5.7 0l3-3A4 4 0 0 0 13 5.3l-1 1M14 10a4 4 0 0 0-5.7 0l-3 3a4 4 0 0 0 5.7 5.7l1-1",
  help: "M12 21a9 9 0 1 0 0-18 9 9 0 0 0 0 18zM9.5 9.5a2.5 2.5 0 1 1 3.6 2.2c-.7.4-1.1.9-1.1 1.6M12 16.8h.01",
  size: "M3 19l5.5-14L14 19M5 14h7M15.5 19l3-7.5 3 7.5M16.5 17h4",
  history: "M4 12a8 8 0 1 0 2.6-5.9M4 4v4.5h4.5M12 8v4.5l3 1.5",
  find: "M11 17a6 6 0 1 0 0-12 6 6 0 0 0 0 12zM20 20l-4.7-4.7",
  close: "M6 6l12 12M18 6L6 18",
  passed: "M5 12.5l4.5 4.5L19 7.5",
  theme: "M20 14A8 8 0 1 1 10 4a6.5 6.5 0 0 0 10 10z",
} as const;

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): JSX.Element {
  return (
    <svg class={`icon ${name}`} viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
