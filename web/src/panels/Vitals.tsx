import type { JSX } from "preact";
import { grouped } from "../format";
import type { State } from "../protocol";

export function Vitals({ state }: { state: State | null }): JSX.Element {
  return (
    <dl class="vitals">
      <div>
        <dt>Steps</dt>
        <dd data-testid="steps">{state ? grouped(state.step) : "–"}</dd>
      </div>
      <div title="The most cells of memory that the run has used">
        <dt>Cells</dt>
        <dd>{state ? grouped(state.peakMemory) : "–"}</dd>
      </div>
    </dl>
  );
}
