import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { compact, grouped } from "../format";
import type { State } from "../protocol";
import type { Session } from "../session";

export function Timeline({ session, state }: { session: Session; state: State | null }): JSX.Element {
  // The thumb follows the hand, and not the session, until the session has caught up.
  const [wanted, setWanted] = useState<number | null>(null);
  useEffect(() => {
    if (state?.step === wanted || state?.status !== "running") setWanted(null);
  }, [state]);
  const furthest = state?.furthest ?? 0;
  const step = wanted ?? state?.step ?? 0;
  return (
    <label class="timeline">
      <span class="caption">Timeline</span>
      <input
        type="range"
        max={furthest}
        value={step}
        style={{ "--filled": step / Math.max(1, furthest) }}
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
