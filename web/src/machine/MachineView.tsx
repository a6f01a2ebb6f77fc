import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { counted, FORMS, type Form } from "../format";
import type { Place, Region, State } from "../protocol";
import type { Session } from "../session";
import { Grid, Line, Listing, Pile, Row } from "./regions";
import { SceneContext, Value } from "./Value";

/** A machine with more registers than this shows only those in use. */
const FEW_REGISTERS = 10;
const KIND_ORDER: Region["kind"][] = ["queue", "tape", "stack", "memory", "code", "text"];

interface Props {
  state: State | null;
  source: string;
  summary: string;
  session: Session;
}

export function MachineView({ state, source, summary, session }: Props): JSX.Element {
  const [form, setForm] = useState<Form>("natural");
  const [sourceLines, words] = useMemo(
    () => [source.split("\n"), new Set(source.replace(/#.*/g, "").split(/\s+/))] as const,
    [source],
  );
  if (state === null) return <p class="hint">{summary} Its state shows here once the program has no errors.</p>;

  const registers = state.registers
    .map(([name, value], index) => ({ name, value, place: { region: null, index } }))
    .filter(({ name, value }) => state.registers.length <= FEW_REGISTERS || value !== 0 || words.has(name));
  const variables = state.variables.filter(({ frame }) => frame === null || frame === 0);
  const regions = state.regions.toSorted(
    (first, second) => KIND_ORDER.indexOf(first.kind) - KIND_ORDER.indexOf(second.kind),
  );
  return (
    <SceneContext.Provider value={{ state, form, session, sourceLines }}>
      <label class="form">
        Show as
        <select value={form} onChange={(event) => setForm(event.currentTarget.value as Form)}>
          {FORMS.map((name) => (
            <option key={name} value={name}>
              {name === "natural" ? "number" : name}
            </option>
          ))}
        </select>
      </label>
      <div class={state.isCompiled ? "machine compiled" : "machine"}>
        <Named title="Variables" entries={variables} />
        <Named title="Registers" entries={registers} />
        {regions.map((region) => (
          <RegionView key={region.id} region={region} />
        ))}
      </div>
      <p class="hint">
        <span class="swatch" /> marks what the last step wrote. Click a value to go to the step that wrote it.
      </p>
    </SceneContext.Provider>
  );
}

function Named({
  title,
  entries,
}: {
  title: string;
  entries: { name: string; value: number; place: Place }[];
}): JSX.Element | null {
  if (entries.length === 0) return null;
  return (
    <section class="named" aria-label={title}>
      <h2>{title}</h2>
      <ul>
        {entries.map(({ name, value, place }, position) => (
          <li key={`${place.region} ${place.index}`}>
            <span aria-hidden="true">{name}</span>
            <Value name={name} place={place} value={value} isTabStop={position === 0} />
          </li>
        ))}
      </ul>
    </section>
  );
}

function RegionView({ region }: { region: Region }): JSX.Element {
  const { name, kind, start, end, columns } = region;
  const Drawing = { queue: Row, tape: Row, stack: Pile, memory: Grid, code: columns ? Grid : Listing, text: Line }[
    kind
  ];
  const title = kind === "text" ? `${name} buffer` : kind === "code" || name === kind ? name : `${kind} ${name}`;
  return (
    <section class={`region ${kind}`} aria-label={title}>
      <h2>
        {title} {kind !== "text" && <small>{counted(end - start, "cell")}</small>}
      </h2>
      {end > start ? <Drawing region={region} /> : <p class="empty">empty</p>}
    </section>
  );
}
