import type { JSX } from "preact";
import type { Place, Watch } from "../protocol";
import { IconButton } from "../widgets/IconButton";
import { FORMS, type Form, formatAddress, formatWord, formsOf } from "../words";
import { addressOf, contentAt, isSamePlace, useScene } from "./scene";

interface Props {
  place: Place;
  watches: Watch[];
  canSet: boolean;
}

/** The value that was clicked: what it is in every form, and what can be done with it. */
export function Selection({ place, watches, canSet }: Props): JSX.Element | null {
  const { state, machine, session, select } = useScene();
  const region = state.regions.find(({ id }) => id === place.region);
  const cellName = region && `${region.name}[${formatAddress(addressOf(region, place.index), machine)}]`;
  const variable = state.variables.find((it) => !it.frame && isSamePlace(place, it.place));
  const name = place.region === null ? state.registers[place.index]?.name : (variable?.name ?? cellName);
  if (!name) return null;
  const value = contentAt(state, place)?.value;
  const text = (form: Form): string => (value === undefined ? "" : formatWord(value, form, machine));
  const isInformative = (form: Form): boolean =>
    form !== "used" &&
    !(form === "signed" && text(form) === text("decimal")) &&
    !(form === "character" && text(form).startsWith("#")) &&
    !(form === "float" && /e-[34]\d|^0\.0$/.test(text(form)));
  const change = (event: SubmitEvent): void => {
    event.preventDefault();
    const form = event.currentTarget as HTMLFormElement;
    session.setValue(name, String(new FormData(form).get("value")));
    form.reset();
  };
  return (
    <section class="selection" aria-label="Selected value">
      <div class="row">
        <h2>{name}</h2>
        <dl>
          {formsOf(machine)
            .filter((form) => value !== undefined && isInformative(form))
            .map((form) => (
              <div key={form}>
                <dt>{FORMS[form]}</dt>
                <dd>{text(form)}</dd>
              </div>
            ))}
        </dl>
        <IconButton icon="close" label="Close the selected value" onClick={() => select(null)} />
      </div>
      <form class="row" onSubmit={change}>
        <input
          name="value"
          aria-label="New value"
          placeholder="New value"
          autoComplete="off"
          disabled={!canSet}
          required
        />
        <button type="submit" disabled={!canSet}>
          Set
        </button>
        <button type="button" onClick={() => session.move({ to: "write", place })}>
          Go to the step that wrote it
        </button>
        {!watches.some((watch) => watch.name === name) && (
          <button type="button" onClick={() => session.setWatches([...watches, { name, pauses: false }])}>
            Watch it
          </button>
        )}
      </form>
    </section>
  );
}
