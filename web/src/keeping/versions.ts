// A few earlier versions of each draft, and the last drafts that were deleted.

import { changeBetween } from "../change";
import { type Draft, fromStored, toStored } from "../draft";
import { readSpare, removeSpares, spareIds, storedDraft, storeSpare } from "./storage";

const MAX_VERSIONS = 10;
/** Of all the versions of one draft. The latest is kept whatever its size. */
const MAX_CHARACTERS = 300_000;
const MAX_DELETED = 5;
/** Plain typing leaves a version this often. */
const INTERVAL_MS = 5 * 60_000;

/** The latest first. */
export function versionsOf(id: string): Draft[] {
  const stored = readSpare<unknown[]>("versions", id);
  return Array.isArray(stored) ? stored.flatMap((version) => read(version, id) ?? []) : [];
}

/** Whether the draft as it was `before` an edit is worth a version: it is not for every key that is pressed. */
export function isWorthKeeping(before: Draft, after: Draft): boolean {
  if (before.edited === 0 || textOf(before).trim() === "" || textOf(before) === textOf(after)) return false;
  const { from, to, insert } = changeBetween(textOf(before), textOf(after));
  const isLater = Math.floor(before.edited / INTERVAL_MS) !== Math.floor(after.edited / INTERVAL_MS);
  return isLater || to - from > 1 || insert.trim().length > 1;
}

export function keepVersion(version: Draft): void {
  const others = versionsOf(version.id).filter((other) => textOf(other) !== textOf(version));
  const versions = [{ ...version, exercise: null }, ...others];
  const isTooMuch = (): boolean =>
    versions.length > MAX_VERSIONS || versions.map((it) => textOf(it) + it.input).join("").length > MAX_CHARACTERS;
  while (versions.length > 1 && isTooMuch()) versions.splice(leastMissed(versions), 1);
  storeSpare("versions", version.id, versions.map(write));
}

/** The version with the fewest lines that the next one lacks, so that many small edits never push out a large loss. */
function leastMissed(versions: Draft[]): number {
  const lines = versions.map((version) => new Set(textOf(version).split("\n")));
  const losses = lines.slice(1).map((own, newer) => [...own].filter((line) => !lines[newer]?.has(line)).length);
  return 1 + losses.lastIndexOf(Math.min(...losses));
}

/** The latest first, with the time of its deletion in `edited`. */
export function deletedDrafts(): Draft[] {
  const drafts = spareIds("deleted").flatMap((id) => read(readSpare("deleted", id), id) ?? []);
  return drafts.sort((first, second) => second.edited - first.edited);
}

/** Says whether there was room for it. */
export function keepDeleted(draft: Draft): boolean {
  for (const old of deletedDrafts().slice(MAX_DELETED - 1)) forgetDeleted(old);
  // The same exercise may be deleted twice, and only the second time stays among the deleted.
  const earlier = read(readSpare("deleted", draft.id), draft.id);
  if (earlier) keepVersion(earlier);
  const exercise = draft.exercise && { ...draft.exercise, pictures: {} };
  return storeSpare("deleted", draft.id, write({ ...draft, exercise, edited: Date.now() }));
}

/** Its versions go with it, unless a draft has its id again. */
export function forgetDeleted({ id }: Draft): void {
  removeSpares(id, storedDraft(id) ? ["deleted"] : undefined);
}

function textOf({ source, description }: Draft): string {
  return `${source}\n${description ?? ""}`;
}

function write(draft: Draft): unknown {
  return { ...toStored(draft), edited: draft.edited };
}

function read(stored: unknown, id: string): Draft | null {
  try {
    return { ...fromStored(JSON.stringify(stored)), id };
  } catch {
    return null;
  }
}
