// Keeps drafts in the browser. Each has a key of its own, so that two tabs never write over each other's.

import { type Draft, fromStored, toStored } from "./draft";

const DRAFT_PREFIX = "cogbox.draft.";
/** Pages at one site, or on one disk, share their storage. */
const OPEN_KEY = `cogbox.open${location.pathname.replace(/^\/$/, "")}`;

/** A browser may forbid storage, or have it full. */
function attempt<T>(work: () => T): T | null {
  try {
    return work();
  } catch {
    return null;
  }
}

/** The latest first. One that cannot be read, such as a newer version's, is left alone. */
export function storedDrafts(): Draft[] {
  const keys = attempt(() => Object.keys(localStorage).filter((key) => key.startsWith(DRAFT_PREFIX))) ?? [];
  const read = (key: string): Draft | null =>
    attempt(() => ({ ...fromStored(localStorage.getItem(key) ?? ""), id: key.slice(DRAFT_PREFIX.length) }));
  return keys.flatMap((key) => read(key) ?? []).sort((first, second) => second.edited - first.edited);
}

/** Says whether it worked. */
export function storeDraft(draft: Draft): boolean {
  const json = JSON.stringify({ ...toStored(draft), edited: draft.edited });
  return attempt(() => localStorage.setItem(DRAFT_PREFIX + draft.id, json)) !== null;
}

export function removeDraft(draft: Draft): void {
  attempt(() => localStorage.removeItem(DRAFT_PREFIX + draft.id));
}

/** What this tab had open, for after a reload. */
export function openDraft(): Draft | null {
  const open = attempt(() => JSON.parse(sessionStorage.getItem(OPEN_KEY) ?? "") as { id: string });
  return (
    open &&
    (storedDrafts().find((draft) => draft.id === open.id) ??
      attempt(() => ({ ...fromStored(JSON.stringify(open)), id: open.id })))
  );
}

export function noteOpenDraft(draft: Draft): void {
  attempt(() =>
    sessionStorage.setItem(OPEN_KEY, JSON.stringify({ id: draft.id, ...(draft.edited ? {} : toStored(draft)) })),
  );
}

/** A choice of how the page looks, such as its theme. */
export function storedPreference(name: string): string | null {
  return attempt(() => localStorage.getItem(`cogbox.${name}`));
}

export function storePreference(name: string, value: string): void {
  attempt(() => localStorage.setItem(`cogbox.${name}`, value));
}
