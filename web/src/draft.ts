// A program with its name, and the stored form that drafts and share links have in common.

import type { Example, Program, Settings } from "./protocol";

/** Whatever was stored with this version must open in every later release. */
export const FORMAT_VERSION = 1;

export interface Draft extends Program {
  id: string;
  name: string;
  /** When it was last edited. It is 0 for an example as it came, which is not stored. */
  edited: number;
}

export const DEFAULT_SETTINGS: Settings = {
  compat: false,
  ascii: false,
  maxSteps: "",
  maxMemory: "",
  seed: "",
  disable: "",
  limits: "",
};

export function newDraft(name: string, machine: string, source: string): Draft {
  const id = `${Date.now().toString(36)}-${Math.random().toString(36).slice(2, 8)}`;
  return { id, name, machine, source, input: "", settings: DEFAULT_SETTINGS, edited: 0 };
}

export function fromExample(machine: string, { name, source, input, ascii }: Example): Draft {
  return { ...newDraft(name, machine, source), input, settings: { ...DEFAULT_SETTINGS, ascii } };
}

export function toStored({ name, machine, source, input, settings }: Draft): Record<string, unknown> {
  return { version: FORMAT_VERSION, name, machine, source, input, settings };
}

/** Reads the stored form, and throws an error in words if it is not one. */
export function fromStored(json: string): Draft {
  const stored = JSON.parse(json) as Record<string, unknown>;
  if (typeof stored.version === "number" && stored.version > FORMAT_VERSION) {
    throw new RangeError("it was made by a newer cogbox");
  }
  const { name, machine, source, input, edited } = stored;
  if (
    typeof name !== "string" ||
    typeof machine !== "string" ||
    typeof source !== "string" ||
    typeof input !== "string"
  ) {
    throw new TypeError("part of it is missing");
  }
  const given = (stored.settings ?? {}) as Record<string, unknown>;
  const entries = Object.entries(DEFAULT_SETTINGS).map(([key, plain]) => [
    key,
    typeof given[key] === typeof plain ? given[key] : plain,
  ]);
  const settings = Object.fromEntries(entries) as Settings;
  return { ...newDraft(name, machine, source), input, settings, edited: typeof edited === "number" ? edited : 0 };
}
