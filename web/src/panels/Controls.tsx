import type { JSX } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { compact } from "../format";
import { type Shortcut, useKeys } from "../keys";
import type { Motion, State } from "../protocol";
import type { Session } from "../session";
import type { IconName } from "../widgets/Icon";
import { IconButton } from "../widgets/IconButton";
import { Timeline } from "./Timeline";

/** Steps a second. Null is as fast as it goes. */
const SPEEDS = [1, 2, 5, 10, 30, 100, 1000, 10_000, 100_000, 1_000_000, 3_000_000, 10_000_000, null];
/** A machine with a screen starts at this speed, so that a game has the same pace on every computer. */
const GAME_SPEED = 1_000_000;

interface Action extends Shortcut {
  label: string;
  icon: IconName;
  hint: string;
}

interface Props {
  session: Session;
  /** The name of the machine. Each has a speed of its own. */
  machine: string;
  state: State | null;
  /** Only an exercise has tests. */
  onTest: (() => void) | null;
}

export function Controls({ session, machine, state, onTest }: Props): JSX.Element {
  const isRunning = state?.status === "running";
  const move = (label: string, icon: IconName, keys: string, motion: Motion, hint: string): Action => ({
    label,
    icon,
    keys,
    hint,
    onClick: () => session.move(motion),
  });
  const run: Action = {
    label: isRunning ? "Pause" : "Run",
    icon: isRunning ? "pause" : "run",
    hint: "Run to a breakpoint or the end",
    keys: "Control+Enter",
    onClick: () => session.toggle(),
  };
  const reset: Action = {
    label: "Reset",
    icon: "reset",
    hint: "Start again",
    keys: "F4",
    onClick: () => session.reset(),
  };
  const moves = [
    move("Reverse", "reverse", "Shift+F7", { to: "reverse" }, "Go back to a breakpoint or the start"),
    move("Back", "back", "F7", { to: "back" }, "Undo one line"),
    move("Step", "step", "F8", { to: "step" }, "Run one line"),
    move("Over", "over", "F10", { to: "next" }, "Run one line, and any call that it makes"),
    move("Out", "out", "Shift+F10", { to: "finish" }, "Run until this call returns"),
    move("Cell", "cell", "Shift+F8", { to: "instruction" }, "Run one bytecode instruction"),
  ];
  const test: Action | null = onTest && {
    label: "Test",
    icon: "passed",
    hint: "Run the tests of the exercise",
    keys: "Control+Shift+Enter",
    onClick: onTest,
  };
  useKeys([run, reset, ...moves, ...(test ? [test] : [])]);

  const [chosenSpeeds, setSpeeds] = useState(new Map<string, number>());
  const speed = chosenSpeeds.get(machine) ?? SPEEDS.indexOf(state?.screen ? GAME_SPEED : null);
  const rate = SPEEDS[speed] ?? null;
  const speedText = rate === null ? "full" : `${compact(rate)}/s`;
  useLayoutEffect(() => session.setSpeed(rate), [rate]);
  return (
    <section class="controls" aria-label="Run controls">
      <div class="buttons">
        <IconButton {...run} class="primary" />
        {test && <IconButton {...test} class="judge" />}
        <div class="joined">
          {moves
            .filter(({ icon }) => icon !== "cell" || state?.isCompiled)
            .map((action) => (
              <IconButton key={action.keys} {...action} class={["back", "step"].includes(action.icon) ? "" : "minor"} />
            ))}
        </div>
        <IconButton {...reset} class="minor" />
      </div>
      <label class="speed">
        <span class="caption">Speed</span>
        <input
          type="range"
          max={SPEEDS.length - 1}
          value={speed}
          style={{ "--filled": speed / (SPEEDS.length - 1) }}
          aria-valuetext={speedText}
          onInput={({ currentTarget }) => setSpeeds(new Map(chosenSpeeds).set(machine, currentTarget.valueAsNumber))}
        />
        <span class="reading">{speedText}</span>
      </label>
      <Timeline session={session} state={state} />
    </section>
  );
}
