import type { JSX } from "preact";
import type { Draft } from "../draft";
import type { MachineInfo, Settings } from "../protocol";

interface Props {
  draft: Draft;
  machine: MachineInfo;
  machines: MachineInfo[];
  /** That of the present run. */
  seed: string | undefined;
  onChange(change: Partial<Draft>): void;
  onDiscard(): void;
}

export function SettingsPanel({ draft, machine, machines, seed, onChange, onDiscard }: Props): JSX.Element {
  const { settings } = draft;
  const change = (changed: Partial<Settings>): void => onChange({ settings: { ...settings, ...changed } });
  const field = (
    key: "maxSteps" | "maxMemory" | "seed" | "disable" | "set",
    label: string,
    placeholder: string,
  ): JSX.Element => (
    <label>
      {label}
      <input
        value={settings[key]}
        placeholder={placeholder}
        spellcheck={false}
        onInput={(event) => change({ [key]: event.currentTarget.value })}
      />
    </label>
  );
  const choice = (key: "compat" | "strict" | "ascii", label: string): JSX.Element => (
    <label class="choice wide">
      <input
        type="checkbox"
        checked={settings[key]}
        onChange={(event) => change({ [key]: event.currentTarget.checked })}
      />
      {label}
    </label>
  );
  const moveTo = (other: string): void => {
    if (draft.description !== null && !confirm("This drops your own machine from this draft. Go on?")) return;
    const extension = machines.find(({ name }) => name === other)?.extension;
    onChange({
      machine: other,
      description: null,
      parents: [],
      name: draft.name.replace(/(\.\w*)?$/, `.${extension}`),
    });
  };
  return (
    <div class="settings">
      {field("maxSteps", "Most steps", "no limit")}
      {field("maxMemory", "Most memory, in cells", "the machine's default")}
      {field("disable", "Disabled instructions", "such as mul, logic")}
      {field("seed", "Random seed", `unpredictable; now ${seed ?? "none"}`)}
      {field("set", "Values at the start", "such as R0=6, R1=7")}
      {choice("compat", "Behave as the original simulator")}
      {choice("strict", "Treat warnings as errors")}
      {(machine.hasAsciiMode || settings.ascii) && choice("ascii", "Read and write bytes instead of numbers")}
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
        <input
          value={draft.name}
          disabled={draft.exercise !== null}
          onInput={(event) => onChange({ name: event.currentTarget.value })}
        />
      </label>
      <label>
        The program's machine
        <select
          value={draft.description === null ? draft.machine : ""}
          onChange={(event) => moveTo(event.currentTarget.value)}
        >
          {draft.description !== null && <option value="">{machine.title} (own)</option>}
          {machines.map(({ name, title }) => (
            <option key={name} value={name}>
              {title}
            </option>
          ))}
        </select>
      </label>
      {draft.edited > 0 && (
        <button type="button" class="danger" onClick={onDiscard}>
          Delete this draft
        </button>
      )}
    </div>
  );
}
