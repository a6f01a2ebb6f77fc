import type { JSX } from "preact";
import type { Draft } from "../draft";
import { download } from "../files/download";
import type { MachineInfo } from "../protocol";

interface Props {
  draft: Draft;
  machine: MachineInfo;
  /** The shipped machine that the draft began on, if it did. */
  original: MachineInfo | undefined;
  onEdit(change: Partial<Draft>): void;
}

/** What can be done with the description below it. */
export function DescriptionBar({ draft: { description, parents }, machine, original, onEdit }: Props): JSX.Element {
  if (description === null) {
    return (
      <p class="description-bar row">
        <span>This file defines {machine.title}. Editing it gives this draft a machine of its own.</span>
        <button type="button" onClick={() => onEdit({ description: variantOf(machine) })}>
          Start a short variant
        </button>
      </p>
    );
  }
  const save = (): void => {
    download(`${machine.name}.toml`, description);
    for (const { name, text } of parents) download(name, text);
  };
  const drop = (): void => {
    if (confirm(`Drop your changes to the machine, and go back to ${original?.title}?`))
      onEdit({ description: null, parents: [] });
  };
  return (
    <p class="description-bar row">
      <span>
        This machine goes with the draft and its links
        {parents.length > 0 && `, and so does ${parents.map(({ name }) => name).join(" and ")}`}.
      </span>
      <button type="button" onClick={save}>
        Download the machine
      </button>
      {original?.description && (
        <button type="button" onClick={drop}>
          Drop it
        </button>
      )}
    </p>
  );
}

function variantOf({ name, title }: MachineInfo): string {
  return `version = 1
name = "my-${name}"
title = "My ${title}"
extends = "${name}"

# Write only what differs. To add an instruction, fill this in:
#
# [[instructions]]
# syntax = "..."
# encoding = "..."
# effect = "..."
# help = "..."
`;
}
