import type { JSX } from "preact";

const PATHS = {
  run: "M7 4.5v15l12-7.5z",
  pause: "M8 5v14M16 5v14",
  step: "M5 12h13M13 6l6 6-6 6",
  back: "M19 12H6M11 6l-6 6 6 6",
  over: "M4 14a8 8 0 0 1 15-3M20 5v6h-6M12 18h.01",
  instruction: "M4 12h2M9 12h2M14 12h4M13 6l6 6-6 6",
  reverse: "M12 6l-6 6 6 6M19 6l-6 6 6 6",
  reset: "M5 12a7 7 0 1 0 2.5-5.4M5 4v5h5",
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
