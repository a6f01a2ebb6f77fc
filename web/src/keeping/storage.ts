// Keeps drafts in the browser. Each has a key of its own, so that two tabs never write over each other's.

import { type Draft, fromStored, toStored } from "../draft";

const DRAFT_PREFIX = "cogbox.draft.";
/** What a draft can do without. When the storage is full, these make room for drafts, in this order. */
const SPARES = ["pictures", "versions", "deleted"] as const;
type Spare = (typeof SPARES)[number];
/** Larger pictures would crowd out the drafts. They come again with their handout or link. */
const MAX_PICTURE_CHARACTERS = 700_000;
/** Pages at one site, or on one disk, share their storage. */
const OPEN_KEY = `cogbox.open${location.pathname.replace(/^\/$/, "")}`;

/** What was last read or written under each id. A draft stays the same object until another tab changes it. */
const known = new Map<string, { json: string; draft: Draft | null }>();
/** Drafts that the browser would not store, kept at least until the page closes. */
const unstored = new Map<string, Draft>();

/** A browser may forbid storage, or have it full. */
function attempt<T>(work: () => T): T | null {
  try {
    return work();
  } catch {
    return null;
  }
}

function idsUnder(prefix: string): string[] {
  const keys = attempt(() => Object.keys(localStorage)) ?? [];
  return keys.filter((key) => key.startsWith(prefix)).map((key) => key.slice(prefix.length));
}

/** The latest first. */
export function storedDrafts(): Draft[] {
  const ids = new Set([...unstored.keys(), ...idsUnder(DRAFT_PREFIX)]);
  return [...ids].flatMap((id) => storedDraft(id) ?? []).sort((first, second) => second.edited - first.edited);
}

/** One that cannot be read, such as a newer version's, is left alone. */
export function storedDraft(id: string): Draft | null {
  const json = attempt(() => localStorage.getItem(DRAFT_PREFIX + id));
  if (json === null || unstored.has(id)) return unstored.get(id) ?? null;
  if (known.get(id)?.json !== json) {
    const draft = attempt(() => ({ ...fromStored(json), id }));
    if (draft?.exercise) draft.exercise.pictures = readSpare("pictures", id) ?? {};
    known.set(id, { json, draft });
  }
  return known.get(id)?.draft ?? null;
}

/** Says whether it worked. */
export function storeDraft(draft: Draft): boolean {
  const { id, exercise, edited } = draft;
  const plain = { ...draft, exercise: exercise && { ...exercise, pictures: {} } };
  const json = JSON.stringify({ ...toStored(plain), edited });
  if (!storeAtAnyCost(DRAFT_PREFIX + id, json)) {
    unstored.set(id, draft);
    return false;
  }
  if (exercise && exercise.pictures !== known.get(id)?.draft?.exercise?.pictures) {
    const length = Object.values(exercise.pictures).join("").length;
    if (length > 0 && length <= MAX_PICTURE_CHARACTERS) storeSpare("pictures", id, exercise.pictures);
  }
  unstored.delete(id);
  known.set(id, { json, draft });
  return true;
}

function storeAtAnyCost(key: string, json: string): boolean {
  const fits = (): boolean => attempt(() => localStorage.setItem(key, json)) !== null;
  if (fits()) return true;
  const removed = new Map<string, string>();
  for (const spare of SPARES.flatMap((kind) => spareIds(kind).map((id) => spareKey(kind, id)))) {
    removed.set(spare, localStorage.getItem(spare) ?? "");
    localStorage.removeItem(spare);
    if (fits()) return true;
  }
  // Giving them up has not helped.
  for (const [spare, value] of removed) attempt(() => localStorage.setItem(spare, value));
  return false;
}

export function isUnstored(id: string): boolean {
  return unstored.has(id);
}

export function removeDraft({ id }: Draft): void {
  unstored.delete(id);
  attempt(() => localStorage.removeItem(DRAFT_PREFIX + id));
}

function spareKey(kind: Spare, id: string): string {
  return `cogbox.${kind}.${id}`;
}

export function spareIds(kind: Spare): string[] {
  return idsUnder(spareKey(kind, ""));
}

export function readSpare<T>(kind: Spare, id: string): T | null {
  return attempt(() => JSON.parse(localStorage.getItem(spareKey(kind, id)) ?? "") as T);
}

/** Says whether there was room. */
export function storeSpare(kind: Spare, id: string, value: unknown): boolean {
  return attempt(() => localStorage.setItem(spareKey(kind, id), JSON.stringify(value))) !== null;
}

export function removeSpares(id: string, kinds: readonly Spare[] = SPARES): void {
  for (const kind of kinds) attempt(() => localStorage.removeItem(spareKey(kind, id)));
}

/** What this tab had open, for after a reload. `given` stands for what the page came with, which must be the same. */
export function openDraft(given: string | undefined): Draft | null {
  const open = attempt(() => JSON.parse(sessionStorage.getItem(OPEN_KEY) ?? "") as { id: string; given?: string });
  if (!open || open.given !== given) return null;
  return storedDraft(open.id) ?? attempt(() => ({ ...fromStored(JSON.stringify(open)), id: open.id }));
}

export function noteOpenDraft(draft: Draft, given: string | undefined): void {
  const note = { id: draft.id, given, ...(draft.edited ? {} : toStored(draft)) };
  attempt(() => sessionStorage.setItem(OPEN_KEY, JSON.stringify(note)));
}

/** Firefox gives each file on a disk a storage of its own. */
export const IS_STORED_BY_FILE = location.protocol === "file:" && navigator.userAgent.includes("Firefox/");

/** A choice of how the page looks, such as its theme. */
export function storedPreference(name: string): string | null {
  return attempt(() => localStorage.getItem(`cogbox.${name}`));
}

export function storePreference(name: string, value: string): void {
  attempt(() => localStorage.setItem(`cogbox.${name}`, value));
}
