import type { ComponentChildren, JSX } from "preact";

interface Props {
  names: string[];
  current: string;
  onChoose(name: string): void;
  /** What stands beside the tabs. */
  aside: ComponentChildren;
  children: ComponentChildren;
}

export function Tabs({ names, current, onChoose, aside, children }: Props): JSX.Element {
  const steer = (event: KeyboardEvent): void => {
    const offset = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const next = offset && names.at((names.indexOf(current) + offset) % names.length);
    if (!next) return;
    onChoose(next);
    document.getElementById(`tab-${next}`)?.focus();
  };
  return (
    <>
      <div class="card-head">
        <div class="tabs" role="tablist" onKeyDown={steer}>
          {names.map((name) => (
            <button
              key={name}
              id={`tab-${name}`}
              type="button"
              role="tab"
              aria-selected={name === current}
              tabIndex={name === current ? 0 : -1}
              onClick={() => onChoose(name)}
            >
              {name}
            </button>
          ))}
        </div>
        {aside}
      </div>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must be able to reach it. */}
      <div key={current} class="panel" role="tabpanel" aria-labelledby={`tab-${current}`} tabIndex={0}>
        {children}
      </div>
    </>
  );
}
