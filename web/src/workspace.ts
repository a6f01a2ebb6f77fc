// Which draft is open. Every edit is stored at once, and opening something else never replaces a draft.

import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { type Draft, exerciseId, fromExample, newDraft } from "./draft";
import type { MachineInfo, OpenedFile, Setup } from "./protocol";
import { readHandout, readShareLink } from "./share";
import { skeleton } from "./skeletons";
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
  /** Says whether this was the fragment of a share link. */
  openLink(fragment: string): boolean;
  /** Setting a breakpoint is no edit, so it does not make a draft of an example. */
  setBreakpoints(lines: number[]): void;
  edit(change: Partial<Draft>): void;
  discard(): void;
}

/** `described` is what the session has made of the open draft's own machine. */
export function useWorkspace({ machines, file }: Setup, described: MachineInfo | null): Workspace {
  const firstMachine = machines[0] as MachineInfo;
  const infoOf = (name: string): MachineInfo | undefined => machines.find((machine) => machine.name === name);
  const hasMachine = (draft: Draft): boolean => draft.description !== null || infoOf(draft.machine) !== undefined;
  const usable = (): Draft[] => storedDrafts().filter(hasMachine);
  const firstFor = (name: string): Draft => {
    const machine = infoOf(name) ?? firstMachine;
    const [example] = machine.examples;
    return (
      usable().find(
        (draft) => draft.machine === machine.name && draft.description === null && draft.exercise === null,
      ) ?? (example ? fromExample(machine.name, example) : newDraft("untitled", machine.name, ""))
    );
  };
  /** An exercise that has no starter begins as a new program does. */
  const receive = (shared: Draft): Draft => {
    const machine = shared.description === null && infoOf(shared.machine);
    if (!machine || shared.exercise?.starter !== "" || shared.source !== "") return withEarlierWork(shared);
    const starter = skeleton(machine);
    return withEarlierWork({ ...shared, source: starter, exercise: { ...shared.exercise, starter } });
  };
  const [builtIn] = useState(readHandout);
  const [handout] = useState(() =>
    typeof builtIn === "string" || !builtIn || !hasMachine(builtIn) ? null : receive(builtIn),
  );
  /** A handout can always be chosen again, even before it is a stored draft. */
  const listed = (): Draft[] => {
    const stored = usable();
    return handout && !stored.some(({ id }) => id === handout.id) ? [handout, ...stored] : stored;
  };
  const initial = (): Draft => {
    const previous = openDraft();
    if (handout && (!previous || previous.id === handout.id))
      return { ...handout, breakpoints: (previous ?? handout).breakpoints };
    const fallback = firstMachine.name;
    if (previous && hasMachine(previous)) return previous;
    return file ? fromFile(file, fallback) : (usable()[0] ?? firstFor(fallback));
  };
  const [draft, setDraft] = useState(initial);
  const [drafts, setDrafts] = useState(listed);
  const [notice, setNotice] = useState(typeof builtIn === "string" ? builtIn : null);
  const latest = useRef(draft);
  /** Drafts that the browser would not store, kept at least until the page closes. */
  const unstored = useRef(new Map<string, Draft>());

  const open = (next: Draft): void => {
    latest.current = next;
    setDraft(next);
    noteOpenDraft(next);
    setDrafts([...unstored.current.values(), ...listed().filter((it) => !unstored.current.has(it.id))]);
  };
  const edit = (change: Partial<Draft>): void => {
    let next = { ...latest.current, ...change, edited: Date.now() };
    const left = abandonedExample(latest.current, next, infoOf(next.machine));
    if (left) {
      next = { ...next, input: "", settings: { ...next.settings, ascii: false, set: "" } };
      setNotice(`The input that came with the example ${left} has been cleared.`);
    }
    keep(next);
  };
  const keep = (next: Draft): void => {
    if (storeDraft(next)) {
      unstored.current.delete(next.id);
    } else {
      unstored.current.set(next.id, next);
      setNotice("This browser will not store your draft. Download it before you leave.");
    }
    open(next);
  };

  const openLink = (fragment: string): boolean => {
    const shared = readShareLink(fragment);
    if (shared === null) return false;
    if (typeof shared === "string") setNotice(shared);
    else if (hasMachine(shared)) open(receive(shared));
    else setNotice(`This link is for the machine “${shared.machine}”, which this cogbox lacks.`);
    return true;
  };

  useLayoutEffect(() => {
    const followAddress = (): void => {
      if (openLink(location.hash)) history.replaceState(null, "", location.href.replace(/#.*/, ""));
    };
    const followOtherTabs = (): void =>
      open(usable().find((it) => it.id === latest.current.id && it.edited > latest.current.edited) ?? latest.current);
    const warnOfLoss = (event: Event): void => {
      if (unstored.current.size > 0) event.preventDefault();
    };
    followAddress();
    addEventListener("hashchange", followAddress);
    addEventListener("storage", followOtherTabs);
    addEventListener("beforeunload", warnOfLoss);
  }, []);

  /** Stands in for the draft's own machine until its description has been read. */
  const unread = useMemo(
    () => ({
      ...firstMachine,
      title: "Your machine",
      summary: "described in this draft",
      instructions: [],
      examples: [],
    }),
    [],
  );
  return {
    draft,
    drafts,
    machine: (draft.description !== null && described) || infoOf(draft.machine) || unread,
    notice,
    latest: () => latest.current,
    setNotice,
    open,
    edit,
    openLink,
    setBreakpoints: (breakpoints) => (latest.current.edited ? keep : open)({ ...latest.current, breakpoints }),
    openMachine: (name) => open(firstFor(name)),
    discard: () => {
      removeDraft(draft);
      unstored.current.delete(draft.id);
      open(firstFor(draft.machine));
    },
  };
}

export function fromFile({ name, machine, source, image }: OpenedFile, fallback: string): Draft {
  return { ...newDraft(name, machine ?? fallback, source), image };
}

/** The example whose input a draft still has, if an edit has just replaced that example's program. */
function abandonedExample(before: Draft, after: Draft, machine: MachineInfo | undefined): string | undefined {
  const linesOf = (source: string): string[] => source.split("\n").filter((line) => line.trim() !== "");
  const resembles = (source: string, example: string): boolean => {
    const own = new Set(linesOf(source));
    return linesOf(example).filter((line) => own.has(line)).length * 4 > linesOf(example).length;
  };
  const candidates = machine?.examples.filter(
    ({ input, set }) => input + set !== "" && input === after.input && set === after.settings.set,
  );
  return candidates?.find(({ source }) => resembles(before.source, source) && !resembles(after.source, source))?.name;
}

/**
 * An exercise as the teacher gave it goes on from the work that this browser has on it.
 * One that comes with somebody's work is a draft apart, so that neither replaces the other.
 */
function withEarlierWork(shared: Draft): Draft {
  if (shared.exercise?.starter !== shared.source) return shared;
  const id = exerciseId(shared.machine, shared.exercise);
  const earlier = storedDrafts().find((draft) => draft.id === id);
  if (!earlier) return { ...shared, id };
  const { source, image, input, breakpoints, edited } = earlier;
  const resumed = { ...shared, id, source, image, input, breakpoints, edited };
  storeDraft(resumed);
  return resumed;
}
