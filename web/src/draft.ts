// A program with its name, and the stored form that drafts and share links have in common.

import type { Example, Program, Settings, Tests } from "./protocol";

/** Whatever was stored with this version or an earlier one must open in every later release. */
const FORMAT_VERSION = 2;

export interface Exercise {
  title: string;
  /** In Markdown. */
  statement: string;
  /** The name under which the work is handed in. */
  fileName: string;
  starter: string;
  /** How many more tests the teacher has. */
  secretTests: number;
  tests: Tests;
}

export interface Draft extends Program {
  id: string;
  exercise: Exercise | null;
  /** The numbers of the lines that have one. */
  breakpoints: number[];
  /** When it was last edited. It is 0 for an example as it came, which is not stored. */
  edited: number;
}

export const DEFAULT_SETTINGS: Settings = {
  compat: false,
  strict: false,
  ascii: false,
  maxSteps: "",
  maxMemory: "",
  seed: "",
  disable: "",
  set: "",
  limits: "",
};

export function newDraft(name: string, machine: string, source: string): Draft {
  const id = `${Date.now().toString(36)}-${Math.random().toString(36).slice(2, 8)}`;
  return {
    id,
    name,
    machine,
    source,
    description: null,
    exercise: null,
    image: null,
    input: "",
    settings: DEFAULT_SETTINGS,
    breakpoints: [],
    edited: 0,
  };
}

export function fromExample(machine: string, { name, source, input, ascii, set }: Example): Draft {
  return { ...newDraft(name, machine, source), input, settings: { ...DEFAULT_SETTINGS, ascii, set } };
}

/** Another program for the machine that a draft is for, which may be its own. */
export function onSameMachine(other: Draft, { machine, description }: Draft): Draft {
  return { ...other, machine, description };
}

export function toProgram({ name, machine, description, source, image, input, settings }: Draft): Program {
  return { name, machine, description, source, image, input, settings };
}

/** It has the earliest version that holds it, so that it opens in as many releases as it can. */
export function toStored(draft: Draft): Record<string, unknown> {
  const { name, machine, source, input, settings, breakpoints, image, description, exercise } = draft;
  const first = { version: 1, name, machine, source, input, settings, breakpoints };
  if (image === null && description === null && exercise === null && !settings.strict && settings.set === "")
    return first;
  return {
    ...first,
    version: FORMAT_VERSION,
    image: image ?? undefined,
    description: description ?? undefined,
    exercise: exercise ?? undefined,
  };
}

/** Reads the stored form, and throws an error in words if it is not one. */
export function fromStored(json: string): Draft {
  const stored = JSON.parse(json) as Record<string, unknown>;
  if (typeof stored.version === "number" && stored.version > FORMAT_VERSION) {
    throw new RangeError("it was made by a newer cogbox");
  }
  const { name, machine, source, input, edited, description = null } = stored;
  if (
    typeof name !== "string" ||
    typeof machine !== "string" ||
    typeof source !== "string" ||
    typeof input !== "string" ||
    (description !== null && typeof description !== "string")
  ) {
    throw new TypeError("part of it is missing");
  }
  const given = (stored.settings ?? {}) as Record<string, unknown>;
  const entries = Object.entries(DEFAULT_SETTINGS).map(([key, plain]) => [
    key,
    typeof given[key] === typeof plain ? given[key] : plain,
  ]);
  const settings = Object.fromEntries(entries) as Settings;
  return {
    ...newDraft(name, machine, source),
    input,
    settings,
    description,
    exercise: readExercise(stored.exercise),
    image: wholeNumbers(stored.image, 255),
    breakpoints: wholeNumbers(stored.breakpoints, 2 ** 31) ?? [],
    edited: typeof edited === "number" ? edited : 0,
  };
}

function readExercise(stored: unknown): Exercise | null {
  if (stored === undefined) return null;
  const { title, statement, fileName, starter, secretTests, tests } = stored as Exercise;
  const hasTexts = [title, statement, fileName, starter].every((text) => typeof text === "string");
  if (!hasTexts || typeof secretTests !== "number" || typeof tests !== "object")
    throw new TypeError("part of it is damaged");
  return { title, statement, fileName, starter, secretTests, tests };
}

/** The id of the work on an exercise. It stays the same when the teacher mends a test or the statement. */
export function exerciseId(machine: string, { fileName, title }: Exercise): string {
  return `exercise.${machine}.${fileName}.${title}`;
}

function wholeNumbers(list: unknown, most: number): number[] | null {
  if (list === undefined) return null;
  if (Array.isArray(list) && list.every((item) => Number.isInteger(item) && item >= 0 && item <= most)) return list;
  throw new TypeError("part of it is damaged");
}

/** The name under which a draft is downloaded. */
export function fileName({ name, exercise, image }: Draft): string {
  return exercise && image === null ? exercise.fileName : name;
}
