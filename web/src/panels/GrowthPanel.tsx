import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { type Draft, fromExample, onSameMachine, toProgram } from "../draft";
import type { Series } from "../protocol";
import type { GrowthQuestion, Session, View } from "../session";
import { IconButton } from "../widgets/IconButton";
import { Prose } from "../widgets/Prose";
import type { Workspace } from "../workspace";
import { GrowthChart } from "./GrowthChart";

const INPUTS: Record<string, string> = {
  random: "n random numbers",
  sorted: "n sorted numbers",
  reversed: "n falling numbers",
  n: "the number n",
};
const MAX_RIVALS = 3;

interface Props {
  view: View;
  workspace: Workspace;
  session: Session;
}

export function GrowthPanel({ view: { growth, declined }, workspace, session }: Props): JSX.Element {
  const { draft, drafts, machine } = workspace;
  const [generate, setGenerate] = useState(growth?.generate ?? "random");
  const [count, setCount] = useState(growth?.count ?? false);
  const [rivals, setRivals] = useState(growth?.drafts.slice(1) ?? []);
  const examples = machine.examples.map((it) => ({
    ...onSameMachine(fromExample(machine.name, it), draft),
    id: it.name,
  }));
  const isMeasuring = growth?.series === null;
  const isFree = (it: Draft): boolean => it.source !== draft.source && !rivals.some(({ id }) => id === it.id);
  const groups = { "Your drafts": drafts.filter(isFree), Examples: examples.filter(isFree) };
  return (
    <div class="growth">
      <div class="row">
        <select
          aria-label="Input of size n"
          value={generate}
          onChange={(event) => setGenerate(event.currentTarget.value)}
        >
          {Object.entries(INPUTS).map(([value, label]) => (
            <option key={value} value={value}>
              {label}
            </option>
          ))}
        </select>
        <label class="choice">
          <input
            type="checkbox"
            checked={count}
            disabled={generate === "n"}
            onChange={(event) => setCount(event.currentTarget.checked)}
          />
          their count first
        </label>
        <button
          type="button"
          class="primary"
          disabled={isMeasuring}
          onClick={() => session.measureGrowth({ drafts: [draft, ...rivals], generate, count })}
        >
          {isMeasuring ? "Measuring…" : "Measure"}
        </button>
      </div>
      <div class="row">
        <select
          aria-label="Compare with"
          disabled={rivals.length === MAX_RIVALS}
          onChange={({ currentTarget }) => {
            setRivals([...rivals, ...[...drafts, ...examples].filter(({ id }) => id === currentTarget.value)]);
            currentTarget.value = "";
          }}
        >
          <option value="">Compare with…</option>
          {Object.entries(groups).map(([label, members]) => (
            <optgroup key={label} label={label} hidden={members.length === 0}>
              {members.map(({ id, name }) => (
                <option key={id} value={id}>
                  {name}
                </option>
              ))}
            </optgroup>
          ))}
        </select>
        {rivals.map((rival) => (
          <span key={rival.id} class="chip">
            {rival.name}
            <IconButton
              icon="close"
              label={`Leave out ${rival.name}`}
              onClick={() => setRivals(rivals.filter((it) => it !== rival))}
            />
          </span>
        ))}
      </div>
      <div aria-live="polite">
        {declined && (
          <p class="failure">
            <Prose text={declined} />
          </p>
        )}
        {growth?.series ? (
          <>
            <Question question={growth} draft={draft} />
            {growth.series.map((series, position) => (
              <Finding key={position} series={series} position={position} />
            ))}
            <GrowthChart series={growth.series} />
          </>
        ) : (
          <p class="hint">Runs the program on ever larger inputs, and shows how its steps grow.</p>
        )}
      </div>
    </div>
  );
}

/** What the result below is of, since the controls and the program may have changed. */
function Question({
  question: { drafts, generate, count },
  draft,
}: {
  question: GrowthQuestion;
  draft: Draft;
}): JSX.Element {
  const measured = (it: Draft): string => JSON.stringify({ ...toProgram(it), input: null });
  return (
    <p class="hint">
      Measured on {INPUTS[generate]}
      {count && generate !== "n" && ", with their count first"}.{" "}
      {measured(drafts[0] ?? draft) !== measured(draft) && <span class="tag">before your edit</span>}
    </p>
  );
}

function Finding({ series, position }: { series: Series; position: number }): JSX.Element {
  return (
    <div class="finding">
      <h2>
        <svg class={`series-${position}`} viewBox="0 0 28 8" aria-hidden="true">
          <polyline points="0,4 28,4" />
        </svg>
        {series.name}
      </h2>
      <p>
        Growth of the steps is <strong>{series.steps}</strong>
        <br />
        Growth of the memory is <strong>{series.memory}</strong>
      </p>
      {series.remarks.length > 0 && <p>{series.remarks.join(" ")}</p>}
      {series.failure && (
        <p class="failure">
          <Prose text={series.failure} />
        </p>
      )}
    </div>
  );
}
