// Puts a program that has been opened into its exercise.

import { newDraft, onSameMachine } from "../draft";
import { hasWork } from "../keeping/arrival";
import type { Workspace } from "../workspace";
import { extensionOf, isSameFile, stemOf } from "./names";

/** The open draft is the exercise. If the user would rather keep the work in it, the program is a draft apart. */
export function putProgram({ name, source }: { name: string; source: string }, workspace: Workspace): void {
  const draft = workspace.latest();
  if (source === draft.source) return;
  if (!hasWork(draft) || confirm(`Replace your work on ${draft.name} with ${name}? “Earlier work” keeps it.`)) {
    // Only its extension tells an image in text, such as `Mult.hack`, from a source.
    const own = draft.exercise?.fileName ?? name;
    const kept = extensionOf(name) === ".txt" ? own : stemOf(own) + extensionOf(name);
    workspace.edit({ name: isSameFile(own, name) ? own : kept, source, breakpoints: [] });
    workspace.setNotice(null);
  } else {
    workspace.receive(onSameMachine(newDraft(name, draft.machine, source), draft));
  }
}
