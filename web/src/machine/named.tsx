// The parts of a machine that go by name: registers, variables, watches and calls.

import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { Place, Watch } from "../protocol";
import { IconButton } from "../widgets/IconButton";
import { Prose } from "../widgets/Prose";
import { formatFlags, formatWord } from "../words";
import { contentAt, useScene } from "./scene";
import { Value } from "./Value";

/** A machine with more registers than this shows only those in use. */
const FEW_REGISTERS = 24;
const FRAMES_SHOWN = 8;

interface Entry {
  name: string;
  value: number;
  text: string;
  place: Place;
  isControl?: boolean;
}

export function Registers(): JSX.Element | null {
  const { state, machine, form, sourceLines } = useScene();
  const words = useMemo(
    () => new Set(sourceLines.flatMap((line) => line.replace(/#.*/, "").split(/[\s,]+/))),
    [sourceLines],
  );
  const entries = state.registers.map(({ name, value, form: usage, isControl, flagBits }, index) => {
    // An address or a part of an instruction is no signed word.
    const isPlain = form === "used" && isControl && !machine.words.isHex;
    const word = isPlain ? String(value) : formatWord(value, form, machine, usage);
    const text = flagBits ? formatFlags(value, flagBits) : word;
    return { name, value, text, isControl, place: { region: null, index } };
  });
  const isShown = ({ name, value }: Entry): boolean =>
    entries.length <= FEW_REGISTERS || value !== 0 || words.has(name);
  return <Tiles title="Registers" entries={entries.filter(isShown)} />;
}

export function Variables(): JSX.Element | null {
  const { state, machine, form } = useScene();
  const visible = state.variables.filter(({ frame }) => frame === null || frame === 0);
  const entries = visible.map((it) => ({
    ...it,
    text: formatWord(it.value, form, machine, contentAt(state, it.place)?.form),
  }));
  return <Tiles title="Variables" entries={entries} />;
}

function Tiles({ title, entries }: { title: string; entries: Entry[] }): JSX.Element | null {
  if (entries.length === 0) return null;
  return (
    <section class="named" aria-label={title}>
      <h2>{title}</h2>
      <ul>
        {entries.map(({ name, value, text, place, isControl }, position) => (
          <li key={`${name} ${place.index}`} class={isControl ? "control" : undefined}>
            <span>{name}</span>
            <Value name={name} place={place} text={text} isBlank={value === 0} isTabStop={position === 0} />
          </li>
        ))}
      </ul>
    </section>
  );
}

export function Watches({ watches }: { watches: Watch[] }): JSX.Element | null {
  const { state, machine, form, session } = useScene();
  if (watches.length === 0) return null;
  const row = (watch: Watch): JSX.Element => {
    const { name, pauses } = watch;
    const seen = state.watches.find((it) => it.name === name);
    const flip = (): void => session.setWatches(watches.map((it) => (it === watch ? { name, pauses: !pauses } : it)));
    return (
      <li key={name}>
        <code>{name}</code>
        {seen?.place && seen.value !== null ? (
          <Value
            name={name}
            place={seen.place}
            text={formatWord(seen.value, form, machine, seen.form)}
            isBlank={false}
            isTabStop
          />
        ) : (
          <span class="hint">
            <Prose text={seen?.trouble ?? ""} />
          </span>
        )}
        <label class="choice">
          <input type="checkbox" checked={pauses} onChange={flip} />
          pause when it changes
        </label>
        <IconButton
          icon="close"
          label={`Stop watching ${name}`}
          onClick={() => session.setWatches(watches.filter((it) => it !== watch))}
        />
      </li>
    );
  };
  return (
    <section class="watches" aria-label="Watches">
      <h2>Watches</h2>
      <ul>{watches.map(row)}</ul>
    </section>
  );
}

/** A program with no functions has nothing to show here. */
export function CallStack(): JSX.Element | null {
  const { callStack } = useScene().state;
  const seen = useMemo(() => ({ hasCalled: false }), []);
  seen.hasCalled ||= callStack.length > 1;
  if (!seen.hasCalled) return null;
  const frames = callStack.map(({ function: name, line }) => `${name ?? "program"}${line === null ? "" : `:${line}`}`);
  return (
    <section class="calls" aria-label="Call stack">
      <h2>Calls</h2>
      <p data-testid="calls" title={frames.join("\n")}>
        {[...frames.slice(0, FRAMES_SHOWN), ...(frames.length > FRAMES_SHOWN ? ["…"] : [])].join(" ← ")}
      </p>
    </section>
  );
}
