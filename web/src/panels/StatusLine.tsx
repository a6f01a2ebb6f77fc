import type { JSX } from "preact";
import { counted } from "../format";
import type { Problem, State } from "../protocol";
import type { View } from "../session";
import { Prose } from "../widgets/Prose";

interface Props {
  view: View;
  hasPreparedInput: boolean;
  onReveal(problem: Problem): void;
}

interface Headline {
  kind: string;
  title: string;
  text: string;
  problem?: Problem;
}

const ORIGINS = { source: "", settings: "Settings", description: "machine" };
const SEVERITIES = { error: "Error", warning: "Warning", info: "Note" };

/** What the run is doing, or what keeps it from starting. Below that, all else that is wrong. */
export function StatusLine({ view, hasPreparedInput, onReveal }: Props): JSX.Element {
  const { kind, title, text, problem } = headline(view, hasPreparedInput);
  const others = view.problems.filter((other) => other !== problem && other.severity !== "info");
  const errors = others.filter(({ severity }) => severity === "error").length;
  const summary = errors > 0 ? counted(others.length, "more problem") : counted(others.length, "warning");
  const heading = (title: string, problem: Problem): JSX.Element => (
    <button type="button" class="place" title="Go there" onClick={() => onReveal(problem)}>
      {titled(title, problem)}
    </button>
  );
  return (
    <div class="report">
      <p class={`status ${kind}`} role="status">
        {problem ? heading(title, problem) : <strong>{title}</strong>} <Prose text={text} />
      </p>
      {others.length > 0 && (
        <details class="problems" open={errors > 0}>
          <summary>{summary}</summary>
          <ul>
            {others.map((other, position) => (
              <li key={position} class={other.severity}>
                {heading(SEVERITIES[other.severity], other)} <Prose text={explained(other)} />
              </li>
            ))}
          </ul>
        </details>
      )}
    </div>
  );
}

function headline({ state, problems, isStale, trouble }: View, hasPreparedInput: boolean): Headline {
  const about = (kind: string, title: string, problem: Problem): Headline => ({
    kind,
    title,
    problem,
    text: explained(problem),
  });
  const error = problems.find((problem) => problem.severity === "error");
  const warning = problems.find((problem) => problem.severity === "warning");
  if (error) return about("error", "Error", error);
  if (!state) return { kind: "", title: trouble ? "Stopped" : "Loading…", text: "" };
  if (isStale && warning) return about("warning", "Warning", warning);
  if (isStale) return { kind: "stale", title: "Edited", text: "Run or Step starts the program as it is now." };
  if (state.error) return about("error", state.status === "fault" ? "Fault" : "Limit reached", state.error);
  if (state.failsTest) return { kind: "error", title: "Test failed", text: state.remark ?? "" };
  // A warning is worth reading before a run, and again when its result is there to be trusted.
  const isAtStart = state.step === 0 && state.status === "paused";
  if (warning && !state.remark && (isAtStart || state.status === "halted")) {
    return about("warning", isAtStart ? "Warning" : "Halted, with a warning", warning);
  }
  const [title, text] = describe(state, hasPreparedInput);
  return { kind: state.status, title, text: state.remark ? `${text} ${state.remark}` : text };
}

function titled(title: string, { origin, line }: Problem): string {
  const place = [ORIGINS[origin], line !== null && `line ${line}`].filter(Boolean).join(", ");
  return place ? `${title} (${place})` : title;
}

function explained({ message, help }: Problem): string {
  return help ? `${message} — ${help}` : message;
}

function describe({ status, step, line, remark }: State, hasPreparedInput: boolean): [string, string] {
  if (status === "running") return ["Running", ""];
  if (status === "input") return ["Waiting for input", remark ? "" : "Type it in the console below."];
  if (status === "halted") return ["Halted", `after ${counted(step, "step")}. Drag the timeline to look back.`];
  if (step > 0 || remark) return ["Paused", line === null ? "" : `Line ${line} is next.`];
  const more = hasPreparedInput ? "It will read the prepared input." : "Click a line number for a breakpoint.";
  return ["Ready", `Press Run or Step. ${more}`];
}
