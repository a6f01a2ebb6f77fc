import type { JSX } from "preact";
import type { Access } from "../protocol";
import { Icon } from "../widgets/Icon";
import { formatFlags, formatWord } from "../words";
import { useScene } from "./scene";

const MAX_SHOWN = 4;

/** The line that has just run, where its values came from, and where they went. */
export function LastStepView(): JSX.Element {
  const { state, machine, form } = useScene();
  const { last } = state;
  if (last === null) {
    return (
      <section class="last-step" aria-label="Last step">
        <p class="hint">
          {state.status === "running"
            ? "Running. Pause, or lower the speed, to follow each step."
            : "Press Step to see what each line reads and writes."}
        </p>
      </section>
    );
  }
  const flagBits = ({ place }: Access): number =>
    (place.region === null && state.registers[place.index]?.flagBits) || 0;
  const item = (kind: string) => (access: Access) => {
    const { name, value, old } = access;
    const text = (word: number): string =>
      flagBits(access) ? formatFlags(word, flagBits(access)) : formatWord(word, form, machine, access.form);
    return (
      <span key={name} class={`access ${kind}`}>
        <b>{name}</b> {old !== null && old !== value && <del title="the old value">{text(old)}</del>} {text(value)}
      </span>
    );
  };
  const stream = (kind: string, name: string, text: string | null): JSX.Element[] =>
    text === null
      ? []
      : [
          <span key={name} class={`access ${kind}`}>
            <b>{name}</b> {text.replaceAll("\n", "⏎")}
          </span>,
        ];
  const named = (accesses: Access[]): Access[] =>
    accesses.filter((it) => !it.isIncidental && !(flagBits(it) && it.old === it.value)).slice(0, MAX_SHOWN);
  const from = [...stream("read", "input", last.input), ...named(last.reads).map(item("read"))];
  const to = [...named(last.writes).map(item("written")), ...stream("written", "output", last.output)];
  return (
    <section class="last-step" aria-label="Last step">
      <p>
        <span class="caption">{last.line === null ? "Just ran" : `Line ${last.line} ran`}</span>{" "}
        <code>{last.text}</code>
      </p>
      <p class="flow">
        {from.length > 0 && <span class="unseen">It read</span>}
        {from}
        {from.length > 0 && to.length > 0 && <Icon name="step" />}
        {to.length > 0 && <span class="unseen">It wrote</span>}
        {to}
        {from.length + to.length === 0 && (
          <span class="caption">{state.isCompiled ? "It changed no variable." : "It read and wrote no value."}</span>
        )}
      </p>
    </section>
  );
}
