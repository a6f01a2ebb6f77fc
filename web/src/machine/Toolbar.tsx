import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Watch } from "../protocol";
import { FORMS, type Form, formsOf } from "../words";
import { useScene } from "./scene";

/** Goes to a cell, adds a watch, and chooses how values are shown. */
export function Toolbar({ watches, onForm }: { watches: Watch[]; onForm(form: Form): void }): JSX.Element {
  const { state, machine, form, session, selected } = useScene();
  const [text, setText] = useState("");
  // A bare address is in the region that is being looked at, or else in the one that holds data.
  const region =
    state.regions.find(({ id }) => id === selected?.region) ??
    state.regions.find(({ kind }) => kind === "memory") ??
    state.regions.find(({ kind }) => kind === "code") ??
    state.regions[0];
  const goTo = (event: Event): void => {
    event.preventDefault();
    if (text.trim()) session.find(region?.id ?? 0, text);
  };
  const watch = (): void => {
    const isAddress = /^(\d|x[\da-f]{4}$)/i.test(text.trim()) && region;
    const name = isAddress ? `${region.name}[${text.trim()}]` : text.trim();
    if (name && !watches.some((it) => it.name === name)) session.setWatches([...watches, { name, pauses: false }]);
    setText("");
  };
  return (
    <form class="toolbar" onSubmit={goTo}>
      <input
        aria-label="Address or name"
        placeholder="Address or name"
        spellcheck={false}
        autoComplete="off"
        value={text}
        onInput={(event) => setText(event.currentTarget.value)}
      />
      <button type="submit">Go to</button>
      <button type="button" onClick={watch}>
        Watch
      </button>
      <label>
        Show
        <select aria-label="Show values" value={form} onChange={(event) => onForm(event.currentTarget.value as Form)}>
          {formsOf(machine).map((name) => (
            <option key={name} value={name}>
              {FORMS[name]}
            </option>
          ))}
        </select>
      </label>
    </form>
  );
}
