import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { compact, grouped } from "../format";
import type { State } from "../protocol";
import type { Session } from "../session";
import { Icon, type IconName } from "./Icon";

/** Steps a second. Null is as fast as it goes. */
const SPEEDS = [1, 2, 5, 10, 30, 100, 1000, 10_000, 1_000_000, null];

interface Action {
  label: string;
  icon: IconName;
  hint: string;
  keys: string;
  act(): void;
}

export function Controls({ session, state }: { session: Session; state: State | null }): JSX.Element {
  const isRunning = state?.status === "running";
  const actions: Action[] = [
    {
      label: isRunning ? "Pause" : "Run",
      icon: isRunning ? "pause" : "run",
      hint: "Run to a breakpoint or the end",
      keys: "Control+Enter",
      act: () => session.toggle(),
    },
    {
      label: "Reverse",
      icon: "reverse",
      hint: "Go back to a breakpoint or the start",
      keys: "Shift+F7",
      act: () => session.move({ to: "reverse" }),
    },
    { label: "Back", icon: "back", hint: "Undo one line", keys: "F7", act: () => session.move({ to: "back" }) },
    { label: "Step", icon: "step", hint: "Run one line", keys: "F8", act: () => session.move({ to: "step" }) },
    {
      label: "Over",
      icon: "over",
      hint: "Run one line, and any call that it makes",
      keys: "F10",
      act: () => session.move({ to: "next" }),
    },
    {
      label: "Cell",
      icon: "instruction",
      hint: "Run one bytecode instruction",
      keys: "Shift+F8",
      act: () => session.move({ to: "instruction" }),
    },
    {
      label: "Reset",
      icon: "reset",
      hint: "Start again, forgetting typed input",
      keys: "F4",
      act: () => session.reset(),
    },
  ];
  const latest = useRef(actions);
  latest.current = actions;
  useEffect(() => {
    const press = (event: KeyboardEvent): void => {
      const modifiers = [
        (event.ctrlKey || event.metaKey) && "Control",
        event.altKey && "Alt",
        event.shiftKey && "Shift",
      ];
      const action = latest.current.find(({ keys }) => keys === [...modifiers.filter(Boolean), event.key].join("+"));
      if (!action) return;
      event.preventDefault();
      event.stopPropagation();
      action.act();
    };
    // Capturing puts these ahead of the editor's own keys.
    addEventListener("keydown", press, true);
    return () => removeEventListener("keydown", press, true);
  }, []);

  const [speed, setSpeed] = useState(SPEEDS.length - 1);
  const rate = SPEEDS[speed] ?? null;
  const speedText = rate === null ? "full" : `${compact(rate)}/s`;
  return (
    <section class="controls" aria-label="Run controls">
      <div class="buttons">
        {actions
          .filter(({ icon }) => icon !== "instruction" || state?.isCompiled)
          .map(({ label, icon, hint, keys, act }, position) => (
            <button
              key={keys}
              type="button"
              class={position === 0 ? "primary" : ""}
              title={`${hint} (${keys.replace("Control", "Ctrl")})`}
              aria-keyshortcuts={keys}
              onClick={act}
            >
              <Icon name={icon} />
              {label}
            </button>
          ))}
      </div>
      <label class="speed">
        Speed
        <input
          type="range"
          max={SPEEDS.length - 1}
          value={speed}
          aria-valuetext={speedText}
          onInput={({ currentTarget }) => {
            setSpeed(currentTarget.valueAsNumber);
            session.setSpeed(SPEEDS[currentTarget.valueAsNumber] ?? null);
          }}
        />
        <span class="reading">{speedText}</span>
      </label>
      <Timeline session={session} state={state} />
    </section>
  );
}

function Timeline({ session, state }: { session: Session; state: State | null }): JSX.Element {
  // The thumb follows the hand, and not the server, until the server has caught up.
  const [wanted, setWanted] = useState<number | null>(null);
  useEffect(() => {
    if (state?.step === wanted || state?.status !== "running") setWanted(null);
  }, [state]);
  const furthest = state?.furthest ?? 0;
  return (
    <label class="timeline">
      Timeline
      <input
        type="range"
        max={furthest}
        value={wanted ?? state?.step ?? 0}
        disabled={furthest === 0}
        aria-valuetext={`step ${state?.step ?? 0} of ${furthest}`}
        onInput={({ currentTarget }) => {
          setWanted(currentTarget.valueAsNumber);
          session.move({ to: "goto", step: currentTarget.valueAsNumber });
        }}
      />
      <span class="reading">{furthest < 1e6 ? grouped(furthest) : compact(furthest)}</span>
    </label>
  );
}
