import { createContext, type JSX } from "preact";
import { useContext } from "preact/hooks";
import { type Form, formatValue } from "../format";
import type { Place, State } from "../protocol";
import type { Session } from "../session";

/** What every part of the machine's picture needs. */
export interface Scene {
  state: State;
  form: Form;
  session: Session;
  sourceLines: string[];
}

export const SceneContext = createContext<Scene | null>(null);

export function useScene(): Scene {
  return useContext(SceneContext) as Scene;
}

export function isSamePlace(first: Place, second: Place): boolean {
  return first.region === second.region && first.index === second.index;
}

interface Props {
  name: string;
  place: Place;
  /** Undefined while it is on its way from the server. */
  value: number | undefined;
  /** In place of the value in its natural form. */
  natural?: string;
  /** Only one value of a group is a stop for the Tab key. The arrow keys reach the others. */
  isTabStop: boolean;
  isCurrent?: boolean;
}

/** A value, marked if the last step wrote it. Pressing it goes back to the step that did. */
export function Value({ name, place, value, natural, isTabStop, isCurrent }: Props): JSX.Element {
  const { state, form, session } = useScene();
  const text = value === undefined ? "" : ((form === "natural" ? natural : undefined) ?? formatValue(value, form));
  const isWritten = state.written.some((written) => isSamePlace(written, place));
  const classes = [
    "value",
    isWritten && "written",
    isCurrent && "current",
    value === 0 && "zero",
    text.length > 7 && "long",
  ];
  return (
    <button
      type="button"
      class={classes.filter(Boolean).join(" ")}
      tabIndex={isTabStop ? 0 : -1}
      aria-label={`${name} = ${text}${isWritten ? ", just written" : ""}`}
      title={`${name} = ${text}\nClick to go to the step that wrote it`}
      onClick={() => session.move({ to: "write", place })}
      onKeyDown={steer}
    >
      {text}
    </button>
  );
}

function steer(event: KeyboardEvent): void {
  const offset = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[event.key];
  if (!offset) return;
  const own = event.currentTarget as HTMLElement;
  const values = [...(own.closest("section")?.querySelectorAll<HTMLElement>(".value") ?? [])];
  values[values.indexOf(own) + offset]?.focus();
  event.preventDefault();
}
