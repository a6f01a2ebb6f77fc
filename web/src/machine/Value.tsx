import type { JSX } from "preact";
import type { Place } from "../protocol";
import { isSamePlace, useScene } from "./scene";

interface Props {
  name: string;
  place: Place;
  /** Empty while it is on its way from the session. */
  text: string;
  /** It has nothing to say, and is drawn faintly. */
  isBlank: boolean;
  /** Only one value of a group is a stop for the Tab key. The arrow keys reach the others. */
  isTabStop: boolean;
  isCurrent?: boolean;
}

/** A value, marked if the last step read or wrote it. Pressing it selects it. */
export function Value({ name, place, text, isBlank, isTabStop, isCurrent }: Props): JSX.Element {
  const { state, selected, select } = useScene();
  const isWritten = state.last?.writes.some((write) => isSamePlace(place, write.place));
  const isRead = !isWritten && state.last?.reads.some((read) => isSamePlace(place, read.place));
  const isSelected = isSamePlace(place, selected);
  const classes = ["value", isWritten && "written", isRead && "read", isCurrent && "current", isBlank && "zero"];
  return (
    <button
      type="button"
      class={classes.filter(Boolean).join(" ")}
      tabIndex={isTabStop ? 0 : -1}
      aria-label={`${name} = ${text}${isWritten ? ", just written" : isRead ? ", just read" : ""}`}
      aria-pressed={isSelected}
      title={name}
      onClick={() => select(isSelected ? null : place)}
      onKeyDown={steer}
    >
      {text}
    </button>
  );
}

function steer(event: KeyboardEvent): void {
  const own = event.currentTarget as HTMLElement;
  const row = Math.max(1, own.closest(".cells")?.querySelectorAll(".value").length ?? 1);
  const offset = { ArrowLeft: -1, ArrowUp: -row, ArrowRight: 1, ArrowDown: row }[event.key];
  if (!offset) return;
  const values = [...(own.closest("section")?.querySelectorAll<HTMLElement>(".value") ?? [])];
  values[values.indexOf(own) + offset]?.focus();
  event.preventDefault();
}
