import type { JSX } from "preact";
import { counted, grouped } from "../format";
import type { State } from "../protocol";

const FRAMES_SHOWN = 6;

export function Vitals({ state }: { state: State | null }): JSX.Element {
  const frames = (state?.callStack ?? []).map(
    ({ function: name, line }) => `${name ?? "program"}${line === null ? "" : `:${line}`}`,
  );
  const stack = [...frames.slice(0, FRAMES_SHOWN), ...(frames.length > FRAMES_SHOWN ? ["…"] : [])].join(" ← ");
  return (
    <dl class="vitals">
      <div>
        <dt>Steps</dt>
        <dd data-testid="steps">{state ? grouped(state.step) : "–"}</dd>
      </div>
      <div>
        <dt>Peak memory</dt>
        <dd>{state ? counted(state.peakMemory, "cell") : "–"}</dd>
      </div>
      <div class="calls">
        <dt>Call stack</dt>
        <dd data-testid="calls" title={frames.join("\n")}>
          {stack || "–"}
        </dd>
      </div>
    </dl>
  );
}
