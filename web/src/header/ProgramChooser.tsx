import type { JSX } from "preact";
import { type Draft, fromExample, onSameMachine, taskOf } from "../draft";
import { firstWords, moment } from "../format";
import type { Workspace } from "../workspace";

export function ProgramChooser({ workspace }: { workspace: Workspace }): JSX.Element {
  const { draft, drafts, machine } = workspace;
  const example =
    draft.edited || draft.exercise ? undefined : machine.examples.find((it) => it.source === draft.source);
  const choose = (key: string): void => {
    const chosen = machine.examples.find((it) => it.name === key);
    workspace.open(
      chosen ? onSameMachine(fromExample(machine.name, chosen), draft) : (drafts.find((it) => it.id === key) ?? draft),
    );
  };
  return (
    <select
      class="programs"
      aria-label="Examples and drafts"
      value={example?.name ?? draft.id}
      onChange={(event) => choose(event.currentTarget.value)}
    >
      {!example && !drafts.some((it) => it.id === draft.id) && <option value={draft.id}>{label(draft)}</option>}
      {drafts.length > 0 && (
        <optgroup label="Your drafts">
          {drafts.map((it) => (
            <option key={it.id} value={it.id}>
              {label(it)}
            </option>
          ))}
        </optgroup>
      )}
      <optgroup label="Examples">
        {machine.examples.map(({ name, summary }) => (
          <option key={name} value={name}>
            {summary ? `${name}: ${summary}` : name}
          </option>
        ))}
      </optgroup>
    </select>
  );
}

/** Drafts often share a name, and exercises a title, so their first words tell them apart. */
function label({ name, source, edited, exercise }: Draft): string {
  const title = exercise ? `Exercise: ${exercise.title}` : name;
  if (!edited) return title;
  const words = firstWords(exercise ? taskOf(exercise) || (exercise.folder ?? "") : source);
  return `${title}, ${moment(edited)}${words && `: ${words}`}`;
}
