// Which draft is open. Every edit is stored at once, and opening something else never replaces a draft.

import { useEffect, useRef, useState } from "preact/hooks";
import { type Draft, fromExample, newDraft } from "./draft";
import type { MachineInfo, Setup } from "./protocol";
import { readShareLink } from "./share";
import { noteOpenDraft, openDraft, removeDraft, storeDraft, storedDrafts } from "./storage";

export interface Workspace {
  draft: Draft;
  drafts: Draft[];
  machine: MachineInfo;
  notice: string | null;
  /** The draft as of this instant, which a render may not have caught up with. */
  latest(): Draft;
  setNotice(notice: string | null): void;
  open(draft: Draft): void;
  openMachine(name: string): void;
  edit(change: Partial<Draft>): void;
  discard(): void;
}

export function useWorkspace({ machines, file }: Setup): Workspace {
  const infoOf = (name: string): MachineInfo | undefined => machines.find((machine) => machine.name === name);
  const usable = (): Draft[] => storedDrafts().filter((draft) => infoOf(draft.machine));
  const firstFor = (name: string): Draft => {
    const example = infoOf(name)?.examples[0];
    return (
      usable().find((draft) => draft.machine === name) ??
      (example ? fromExample(name, example) : newDraft("untitled", name, ""))
    );
  };
  const initial = (): Draft => {
    const [previous, fallback] = [openDraft(), machines[0]?.name ?? ""];
    if (previous && infoOf(previous.machine)) return previous;
    return file ? newDraft(file.name, file.machine ?? fallback, file.source) : (usable()[0] ?? firstFor(fallback));
  };
  const [draft, setDraft] = useState(initial);
  const [drafts, setDrafts] = useState(usable);
  const [notice, setNotice] = useState<string | null>(null);
  const latest = useRef(draft);
  /** Drafts that the browser would not store, kept at least until the page closes. */
  const unstored = useRef(new Map<string, Draft>());

  const open = (next: Draft): void => {
    latest.current = next;
    setDraft(next);
    noteOpenDraft(next);
    setDrafts([...unstored.current.values(), ...usable().filter((it) => !unstored.current.has(it.id))]);
  };
  const edit = (change: Partial<Draft>): void => {
    const next = { ...latest.current, ...change, edited: Date.now() };
    if (storeDraft(next)) {
      unstored.current.delete(next.id);
    } else {
      unstored.current.set(next.id, next);
      setNotice("This browser will not store your draft. Download it before you leave.");
    }
    open(next);
  };

  useEffect(() => {
    const openLink = (): void => {
      const shared = readShareLink(location.hash);
      if (shared === null) return;
      history.replaceState(null, "", "/");
      if (typeof shared === "string") setNotice(shared);
      else if (infoOf(shared.machine)) open(shared);
      else setNotice(`This link is for the machine “${shared.machine}”, which this cogbox lacks.`);
    };
    const followOtherTabs = (): void =>
      open(usable().find((it) => it.id === latest.current.id && it.edited > latest.current.edited) ?? latest.current);
    const warnOfLoss = (event: Event): void => {
      if (unstored.current.size > 0) event.preventDefault();
    };
    openLink();
    addEventListener("hashchange", openLink);
    addEventListener("storage", followOtherTabs);
    addEventListener("beforeunload", warnOfLoss);
  }, []);

  return {
    draft,
    drafts,
    machine: infoOf(draft.machine) as MachineInfo,
    notice,
    latest: () => latest.current,
    setNotice,
    open,
    edit,
    openMachine: (name) => open(firstFor(name)),
    discard: () => {
      removeDraft(draft);
      unstored.current.delete(draft.id);
      open(firstFor(draft.machine));
    },
  };
}
