// Which draft is open. Every edit is stored at once, and opening something else never replaces a draft.

import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { type Draft, fromExample, fromFile, newDraft } from "./draft";
import { type Arrival, arrive, fingerprint, isSame, type Notice } from "./keeping/arrival";
import {
  isUnstored,
  noteOpenDraft,
  openDraft,
  removeDraft,
  storeDraft,
  storedDraft,
  storedDrafts,
} from "./keeping/storage";
import { forgetDeleted, isWorthKeeping, keepDeleted, keepVersion } from "./keeping/versions";
import type { MachineInfo, Setup } from "./protocol";
import { readHandout, readShareLink } from "./share";
import { withSkeleton } from "./skeletons";

const NOT_STORED = "This browser will not store your draft. Download it before you leave.";

export interface Workspace {
  draft: Draft;
  drafts: Draft[];
  machine: MachineInfo;
  notice: Notice | null;
  /** The exercise or program that the page came with. */
  given: Draft | null;
  /** The draft as of this instant, which a render may not have caught up with. */
  latest(): Draft;
  setNotice(notice: Notice | null): void;
  open(draft: Draft): void;
  /** Opens and stores what has come from outside, unless it is among the drafts already. */
  receive(draft: Draft): void;
  openMachine(name: string): void;
  /** Says whether this was the fragment of a share link. */
  openLink(fragment: string): boolean;
  /** Setting a breakpoint is no edit, so it does not make a draft of an example. */
  setBreakpoints(lines: number[]): void;
  edit(change: Partial<Draft>): void;
  discard(): void;
  undelete(draft: Draft): void;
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
  /** Stores a draft that is new, or that has come with a newer form of its exercise. */
  const admit = (shared: Draft): Arrival => {
    const { draft, notice } = arrive(shared, usable());
    return { draft, notice: storeDraft(draft) ? notice : { text: NOT_STORED } };
  };

  const [{ given, mark, first }] = useState(() => {
    const builtIn = readHandout() ?? (file && fromFile(file, firstMachine.name));
    const isUsable = builtIn !== null && typeof builtIn !== "string" && hasMachine(builtIn);
    const given = isUsable ? withSkeleton(builtIn, machines) : null;
    const mark = given ? fingerprint(given) : undefined;
    const previous = openDraft(mark);
    if (given && (!previous || isVisit() || isSame(previous, given))) return { given, mark, first: admit(given) };
    const draft = previous && hasMachine(previous) ? previous : (usable()[0] ?? firstFor(firstMachine.name));
    return { given, mark, first: { draft, notice: typeof builtIn === "string" ? { text: builtIn } : null } };
  });
  /** A handout can always be chosen again, even after its draft has been deleted. */
  const listed = (): Draft[] => {
    const stored = usable();
    return given && !stored.some((it) => isSame(it, given)) ? [...stored, given] : stored;
  };
  const [draft, setDraft] = useState(first.draft);
  const [drafts, setDrafts] = useState(listed);
  const [notice, setNotice] = useState(first.notice);
  const latest = useRef(draft);
  /** The drafts that have been edited since the page opened. */
  const touched = useRef(new Set<string>());

  const show = (next: Draft): void => {
    latest.current = next;
    setDraft(next);
    noteOpenDraft(next, mark);
    setDrafts(listed());
  };
  const receive = (shared: Draft): void => {
    const { draft, notice } = admit(withSkeleton(shared, machines));
    show(draft);
    setNotice(notice);
  };
  const open = (next: Draft): void => {
    setNotice(null);
    if (given && (next === given || isSame(next, given))) receive(given);
    else show(storedDraft(next.id) ?? next);
  };
  /** The open draft, with whatever another tab has made of it. */
  const newest = (): Draft => storedDraft(latest.current.id) ?? latest.current;
  const keep = (next: Draft): void => {
    touched.current.add(next.id);
    if (!storeDraft(next)) setNotice({ text: NOT_STORED });
    show(next);
  };
  const edit = (change: Partial<Draft>): void => {
    const before = newest();
    let next = { ...before, ...change, edited: Date.now() };
    const left = abandonedExample(before, next, infoOf(next.machine));
    if (left) {
      next = { ...next, input: "", settings: { ...next.settings, ascii: false, set: "" } };
      setNotice({ text: `The input that came with the example ${left} has been cleared.` });
    }
    const isOvertaken = before.source !== latest.current.source && before.source !== next.source;
    if (isOvertaken) setNotice({ text: "Another tab had changed this draft.", offersEarlierWork: true });
    if (isOvertaken || isWorthKeeping(before, next)) keepVersion(before);
    keep(next);
  };
  const discard = (): void => {
    const gone = newest();
    removeDraft(gone);
    if (!keepDeleted(gone) && !confirm(`There is no room to keep a copy of ${gone.name}. Delete it for good?`)) {
      keep(gone);
      return;
    }
    show(firstFor(gone.machine));
    setNotice({ text: `${gone.name} has been deleted.`, offersEarlierWork: true });
  };
  const undelete = (gone: Draft): void => {
    const successor = storedDraft(gone.id);
    if (successor) keepVersion(successor);
    keep({ ...gone, exercise: successor?.exercise ?? gone.exercise, edited: Date.now() });
    if (!isUnstored(gone.id)) forgetDeleted(gone);
  };

  const openLink = (fragment: string): boolean => {
    const shared = readShareLink(fragment);
    if (shared === null) return false;
    if (typeof shared === "string") setNotice({ text: shared });
    else if (hasMachine(shared)) receive(shared);
    else setNotice({ text: `This link is for the machine “${shared.machine}”, which this cogbox lacks.` });
    return true;
  };

  useLayoutEffect(() => {
    const followAddress = (): void => {
      if (openLink(location.hash)) history.replaceState(null, "", location.href.replace(/#.*/, ""));
    };
    const followOtherTabs = (): void => show(newest());
    const warnOfLoss = (event: Event): void => {
      if ([...touched.current].some(isUnstored)) event.preventDefault();
    };
    noteOpenDraft(latest.current, mark);
    followAddress();
    addEventListener("hashchange", followAddress);
    // A tab that was asleep has missed what happened to the storage.
    for (const event of ["storage", "focus", "pageshow"]) addEventListener(event, followOtherTabs);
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
    given,
    latest: () => latest.current,
    setNotice,
    open,
    receive,
    edit,
    openLink,
    setBreakpoints: (breakpoints) => (latest.current.edited ? keep : show)({ ...newest(), breakpoints }),
    openMachine: (name) => open(firstFor(name)),
    discard,
    undelete,
  };
}

/** Whether the page has been opened anew, and not reloaded or gone back to. */
function isVisit(): boolean {
  const [navigation] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
  return navigation?.type === "navigate";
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
