// A share link carries a program in its fragment, which a browser never sends to any server.

import { type Draft, fromStored, toStored } from "./draft";

const PREFIX = "#share=";

export function shareLink(draft: Draft): string {
  const bytes = new TextEncoder().encode(JSON.stringify(toStored(draft)));
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return `${location.href.replace(/#.*/, "")}${PREFIX}${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

/** The program in a fragment, or why there is none in it. Null means that it is no share link. */
export function readShareLink(fragment: string): Draft | string | null {
  if (!fragment.startsWith(PREFIX)) return null;
  try {
    const binary = atob(fragment.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/"));
    return fromStored(new TextDecoder().decode(Uint8Array.from(binary, (byte) => byte.charCodeAt(0))));
  } catch (error) {
    return `This link cannot be opened: ${error instanceof RangeError ? error.message : "it is damaged or cut short"}.`;
  }
}

/** What `cogbox share --page` has built into this page, or why it cannot be read. */
export function readHandout(): Draft | string | null {
  const json = document.getElementById("handout")?.textContent;
  try {
    return json ? fromStored(json) : null;
  } catch (error) {
    return `The exercise in this page cannot be opened: ${error instanceof RangeError ? error.message : "it is damaged"}.`;
  }
}
