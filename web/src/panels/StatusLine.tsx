import type { JSX } from "preact";
import { counted } from "../format";
import type { Problem, State } from "../protocol";

/** What the run is doing, or what keeps it from starting. */
export function StatusLine({ state, problems }: { state: State | null; problems: Problem[] }): JSX.Element {
  const errors = problems.filter((problem) => problem.severity === "error");
  const [error] = errors;
  if (error) {
    const more = errors.length > 1 ? ` (and ${counted(errors.length - 1, "more error")})` : "";
    return <Line kind="error" title={titled("Error", error)} text={explained(error) + more} />;
  }
  if (!state) return <Line kind="" title="Waiting" text="for the server." />;
  if (state.error) {
    const title = titled(state.status === "fault" ? "Fault" : "Limit reached", state.error);
    return <Line kind="error" title={title} text={explained(state.error)} />;
  }
  // A warning is worth reading before a run, and again when its result is there to be trusted.
  const warning = problems.find((problem) => problem.severity === "warning");
  const isAtStart = state.step === 0 && state.status === "paused";
  if (warning && !state.remark && (isAtStart || state.status === "halted")) {
    const title = titled(isAtStart ? "Warning" : "Halted, with a warning", warning);
    return <Line kind="warning" title={title} text={explained(warning)} />;
  }
  const [title, text] = describe(state);
  return <Line kind={state.status} title={title} text={state.remark ? `${text} ${state.remark}` : text} />;
}

function titled(title: string, { inSettings, line }: Problem): string {
  const place = [inSettings && "Settings", line !== null && `line ${line}`].filter(Boolean).join(", ");
  return place ? `${title} (${place})` : title;
}

function explained({ message, help }: Problem): string {
  return help ? `${message} — ${help}` : message;
}

function describe({ status, step, line }: State): [string, string] {
  if (status === "running") return ["Running", ""];
  if (status === "input") return ["Waiting for input", "Type it in the console below."];
  if (status === "halted") return ["Halted", `after ${counted(step, "step")}. Drag the timeline to look back.`];
  if (step === 0) return ["Ready", "Press Run, or Step through it. Click a line number for a breakpoint."];
  return ["Paused", line === null ? "" : `Line ${line} is next.`];
}

/** What the text has in backticks is set as code. */
function Line({ kind, title, text }: { kind: string; title: string; text: string }): JSX.Element {
  return (
    <p class={`status ${kind}`} role="status">
      <strong>{title}</strong>
      <span>
        {text.split("`").map((piece, position) => (position % 2 === 1 ? <code key={piece}>{piece}</code> : piece))}
      </span>
    </p>
  );
}
