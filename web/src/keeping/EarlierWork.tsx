import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { type Draft, machineOf, taskOf } from "../draft";
import { counted, firstWords, moment } from "../format";
import { Dialog } from "../widgets/Dialog";
import type { Workspace } from "../workspace";
import { relatedWork } from "./arrival";
import { deletedDrafts, forgetDeleted, versionsOf } from "./versions";

const PREVIEW_CHARACTERS = 20_000;

/** All that can be brought back. What it replaces becomes an earlier version in its turn. */
export function EarlierWork({ workspace, onClose }: { workspace: Workspace; onClose(): void }): JSX.Element {
  const { draft, drafts } = workspace;
  const [deleted, setDeleted] = useState(deletedDrafts);
  const related = relatedWork(draft, drafts);
  const versions = versionsOf(draft.id).filter(
    (it) => it.source !== draft.source || it.description !== draft.description,
  );
  const button = (label: string, act: () => void): JSX.Element => (
    <button
      type="button"
      onClick={() => {
        workspace.setNotice(null);
        act();
        onClose();
      }}
    >
      {label}
    </button>
  );
  const forget = (gone: Draft): void => {
    forgetDeleted(gone);
    setDeleted(deletedDrafts());
  };
  return (
    <Dialog title="Earlier work" onClose={onClose}>
      {related.length + versions.length + deleted.length === 0 && (
        <p>There is none yet. A version is kept before you paste or delete text, and every few minutes as you type.</p>
      )}
      {related.length > 0 && <h3>On exercises like this one</h3>}
      {related.map((it) => (
        <Entry key={it.id} title={`${it.exercise.title}: ${firstWords(taskOf(it.exercise))}`} draft={it}>
          {button("Copy it here", () => workspace.edit({ ...programOf(it), name: draft.name }))}
        </Entry>
      ))}
      {versions.length > 0 && <h3>Versions of {draft.name}</h3>}
      {versions.map((it, position) => (
        <Entry
          key={position}
          title={machineNote(it, draft)}
          draft={it.source === draft.source ? { ...it, source: it.description ?? "" } : it}
        >
          {button("Restore", () => workspace.edit({ ...machineOf(it), ...programOf(it) }))}
        </Entry>
      ))}
      {deleted.length > 0 && <h3>Deleted drafts</h3>}
      {deleted.map((it) => (
        <Entry key={it.id} title={it.name} draft={it}>
          {button("Bring it back", () => workspace.undelete(it))}
          <button type="button" class="danger" onClick={() => forget(it)}>
            Delete for good
          </button>
        </Entry>
      ))}
    </Dialog>
  );
}

function machineNote(version: Draft, draft: Draft): string {
  if (version.description === draft.description) return "";
  if (version.description === null) return "On the machine as it came";
  return version.source === draft.source ? "The machine's description" : "With another description of the machine";
}

function programOf({ name, source, breakpoints }: Draft): Partial<Draft> {
  return { name, source, breakpoints };
}

interface EntryProps {
  title: string;
  draft: Draft;
  children: JSX.Element | JSX.Element[];
}

function Entry({ title, draft: { source, edited }, children }: EntryProps): JSX.Element {
  const lines = counted(source.trimEnd().split("\n").length, "line");
  const caption = [title, moment(edited), lines].filter(Boolean).join(", ");
  return (
    <div class="earlier">
      <div class="row">
        <span>{caption}</span>
        {children}
      </div>
      <textarea aria-label={caption} readOnly rows={4} value={source.slice(0, PREVIEW_CHARACTERS)} />
    </div>
  );
}
