import type { JSX } from "preact";
import type { Draft } from "../draft";
import type { MachineInfo, Settings } from "../protocol";

interface Props {
  draft: Draft;
  machines: MachineInfo[];
  /** That of the present run. */
  seed: string | undefined;
  onChange(change: Partial<Draft>): void;
  onDiscard(): void;
}

export function SettingsPanel({ draft, machines, seed, onChange, onDiscard }: Props): JSX.Element {
  const { settings } = draft;
  const change = (changed: Partial<Settings>): void => onChange({ settings: { ...settings, ...changed } });
  const field = (
    key: "maxSteps" | "maxMemory" | "seed" | "disable",
    label: string,
    placeholder: string,
  ): JSX.Element => (
    <label>
      <span>
        {label} <code>--{key.replace(/[A-Z]/, (capital) => `-${capital.toLowerCase()}`)}</code>
      </span>
      <input
        value={settings[key]}
        placeholder={placeholder}
        spellcheck={false}
        onInput={(event) => change({ [key]: event.currentTarget.value })}
      />
    </label>
  );
  const choice = (key: "compat" | "ascii", label: string): JSX.Element => (
    <label class="choice wide">
      <input
        type="checkbox"
        checked={settings[key]}
        onChange={(event) => change({ [key]: event.currentTarget.checked })}
      />
      {label} <code>--{key}</code>
    </label>
  );
  const moveTo = (machine: string): void => {
    const extension = machines.find(({ name }) => name === machine)?.extension;
    onChange({ machine, name: draft.name.replace(/(\.\w*)?$/, `.${extension}`) });
  };
  return (
    <div class="settings">
      {field("maxSteps", "Most steps", "no limit")}
      {field("maxMemory", "Most memory, in cells", "the machine's default")}
      {field("disable", "Disabled instructions", "such as mul, logic")}
      {field("seed", "Random seed", `unpredictable; now ${seed ?? "none"}`)}
      {choice("compat", "Behave as the original simulator")}
      {choice("ascii", "Read and write bytes instead of numbers, on QC-32")}
      <label class="wide">
        Limits file
        <textarea
          rows={5}
          value={settings.limits}
          spellcheck={false}
          placeholder={"[stacks]\ninstances = 1\ncapacity = 10"}
          onInput={(event) => change({ limits: event.currentTarget.value })}
        />
      </label>
      <label>
        File name
        <input value={draft.name} onInput={(event) => onChange({ name: event.currentTarget.value })} />
      </label>
      <label>
        <span>
          The program's machine <code>--machine</code>
        </span>
        <select value={draft.machine} onChange={(event) => moveTo(event.currentTarget.value)}>
          {machines.map(({ name, title }) => (
            <option key={name} value={name}>
              {title}
            </option>
          ))}
        </select>
      </label>
      {draft.edited > 0 && (
        <button type="button" onClick={() => confirm(`Delete the draft ${draft.name} for good?`) && onDiscard()}>
          Delete this draft
        </button>
      )}
    </div>
  );
}
