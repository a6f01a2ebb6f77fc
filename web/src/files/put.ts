// Puts a program that has been opened into its exercise.

import { newDraft, onSameMachine } from "../draft";
import { hasWork } from "../keeping/arrival";
import type { Workspace } from "../workspace";
import { extensionOf, stemOf } from "./names";

/** The open draft is the exercise. It says whether that has the program now. If not, the program is a draft apart. */
export function putProgram(
  { name, source }: { name: string; source: string },
  workspace: Workspace,
  remarks: string[],
): boolean {
  const draft = workspace.latest();
  if (source === draft.source) return true;
  if (hasWork(draft) && !confirm(`Replace your work on the exercise with the file ${name}? “Earlier work” keeps it.`)) {
    workspace.receive(onSameMachine(newDraft(name, draft.machine, source), draft));
    workspace.open(draft);
    remarks.push(`The exercise is as it was, and ${name} is another draft in the list at the top.`);
    return false;
  }
  // Only its extension tells an image in text, such as `Mult.hack`, from a source.
  const own = draft.exercise?.fileName ?? name;
  const isOtherKind = ![".txt", extensionOf(own)].includes(extensionOf(name));
  // The edit may have something to say, such as that it could not be stored.
  workspace.setNotice(null);
  workspace.edit({ name: isOtherKind ? stemOf(own) + extensionOf(name) : own, source, breakpoints: [] });
  return true;
}
