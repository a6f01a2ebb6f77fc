import type { JSX } from "preact";
import { counted } from "../format";
import type { Problem, State } from "../protocol";

/** What the run is doing, or what keeps it from starting. */
export function StatusLine({ state, problems }: { state: State | null; problems: Problem[] }): JSX.Element {
  const errors = problems.filter((problem) => problem.severity === "error");
  const problem =
    errors[0] ??
    state?.error ??
    (state?.step === 0 && state.status === "paused" && !state.remark ? problems[0] : undefined);
  if (problem) {
    const place = [problem.inSettings && "Settings", problem.line !== null && `line ${problem.line}`]
      .filter(Boolean)
      .join(", ");
    const kind =
      problem === state?.error
        ? state.status === "fault"
          ? "Fault"
          : "Limit reached"
        : problem.severity === "error"
          ? "Error"
          : "Warning";
    return (
      <p class={`status ${problem.severity}`} role="status">
        <strong>{place ? `${kind} (${place})` : kind}</strong>
        <Prose text={[problem.message, problem.help].filter(Boolean).join(" — ")} />
        {errors.length > 1 && ` And ${counted(errors.length - 1, "more error")}.`}
      </p>
    );
  }
  const [title, text] = state ? describe(state) : ["Waiting", "for the server."];
  return (
    <p class={`status ${state?.status ?? ""}`} role="status">
      <strong>{title}</strong>
      <Prose text={state?.remark ? `${text} ${state.remark}` : text} />
    </p>
  );
}

function describe({ status, step, line }: State): [string, string] {
  if (status === "running") return ["Running", ""];
  if (status === "input") return ["Waiting for input", "Type it in the console below."];
  if (status === "halted") return ["Halted", `after ${counted(step, "step")}. Drag the timeline to look back.`];
  if (step === 0) return ["Ready", "Press Run, or Step through it. Click a line number for a breakpoint."];
  return ["Paused", line === null ? "" : `Line ${line} is next.`];
}

/** A message, with what it has in backticks set as code. */
function Prose({ text }: { text: string }): JSX.Element {
  return (
    <span>
      {text.split("`").map((piece, position) => (position % 2 === 1 ? <code key={piece}>{piece}</code> : piece))}
    </span>
  );
}
