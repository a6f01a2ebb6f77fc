// A program with its name, and the stored form that drafts and share links have in common.

import type { Example, OpenedFile, OwnMachine, Program, Settings, Tests } from "./protocol";

/** Whatever was stored with this version or an earlier one must open in every later release. */
const FORMAT_VERSION = 3;

export interface Exercise {
  title: string;
  /** The name of the problem's folder, which helps to know an exercise again. */
  folder: string | null;
  /** In Markdown. */
  statement: string;
  /** A `data:` address for each picture's file that the statement names. */
  pictures: Record<string, string>;
  /** The teacher's, on which the tests run whatever becomes of the draft's. */
  machine: OwnMachine;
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
  /** When it came, or was last edited. It is 0 for an example as it came, which is not stored. */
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

export function newId(): string {
  return `${Date.now().toString(36)}-${Math.random().toString(36).slice(2, 8)}`;
}

export function newDraft(name: string, machine: string, source: string): Draft {
  return {
    id: newId(),
    name,
    machine,
    source,
    description: null,
    parents: [],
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

export function fromFile({ name, machine, source, image }: OpenedFile, fallback: string): Draft {
  return { ...newDraft(name, machine ?? fallback, source), image };
}

export function machineOf({ machine, description, parents }: OwnMachine): OwnMachine {
  return { machine, description, parents };
}

/** Another program for the machine that a draft is for, which may be its own. */
export function onSameMachine(other: Draft, draft: Draft): Draft {
  return { ...other, ...machineOf(draft) };
}

/** The statement below its heading. */
export function taskOf({ statement }: Exercise): string {
  return statement.replace(/^\s*#.*/, "").trim();
}

/** Whether an exercise's draft has left the teacher's machine. */
export function hasOtherMachine(draft: Draft): boolean {
  return draft.exercise !== null && JSON.stringify(machineOf(draft)) !== JSON.stringify(draft.exercise.machine);
}

export function toProgram(draft: Draft): Program {
  const { name, source, image, input, settings } = draft;
  return { name, ...machineOf(draft), source, image, input, settings };
}

/** It has the earliest version that holds it, so that it opens in as many releases as it can. */
export function toStored(draft: Draft): Record<string, unknown> {
  const { name, machine, source, input, settings, breakpoints, image, description, exercise } = draft;
  const first = { version: 1, name, machine, source, input, settings, breakpoints };
  if (image === null && description === null && exercise === null && !settings.strict && settings.set === "")
    return first;
  const parents = draft.parents.length > 0 ? draft.parents : undefined;
  const pictures = exercise && Object.keys(exercise.pictures).length > 0 ? exercise.pictures : undefined;
  const teachers = hasOtherMachine(draft) ? exercise?.machine : undefined;
  return {
    ...first,
    version: parents || pictures || teachers ? 3 : 2,
    image: image ?? undefined,
    description: description ?? undefined,
    parents,
    exercise: exercise ? { ...exercise, folder: exercise.folder ?? undefined, pictures, machine: teachers } : undefined,
  };
}

/** Reads the stored form, and throws an error in words if it is not one. */
export function fromStored(json: string): Draft {
  const stored = JSON.parse(json) as Record<string, unknown>;
  if (typeof stored.version === "number" && stored.version > FORMAT_VERSION) {
    throw new RangeError("it was made by a newer cogbox");
  }
  const { name, source, input, edited } = stored;
  if (typeof name !== "string" || typeof source !== "string" || typeof input !== "string") {
    throw new TypeError("part of it is missing");
  }
  const machine = readMachine(stored);
  const given = (stored.settings ?? {}) as Record<string, unknown>;
  const entries = Object.entries(DEFAULT_SETTINGS).map(([key, plain]) => [
    key,
    typeof given[key] === typeof plain ? given[key] : plain,
  ]);
  const settings = Object.fromEntries(entries) as Settings;
  return {
    ...newDraft(name, machine.machine, source),
    ...machine,
    input,
    settings,
    exercise: readExercise(stored.exercise, machine),
    image: wholeNumbers(stored.image, 255),
    breakpoints: wholeNumbers(stored.breakpoints, 2 ** 31) ?? [],
    edited: typeof edited === "number" ? edited : 0,
  };
}

function readMachine(stored: unknown): OwnMachine {
  const { machine, description = null, parents = [] } = stored as OwnMachine;
  const files = parents.map(({ name, text }) => ({ name, text }));
  requireTexts([machine, description ?? "", ...files.flatMap(Object.values)]);
  return { machine, description, parents: files };
}

function readExercise(stored: unknown, draftsMachine: OwnMachine): Exercise | null {
  if (stored === undefined) return null;
  const {
    title,
    folder = null,
    statement,
    pictures = {},
    machine,
    fileName,
    starter,
    secretTests,
    tests,
  } = stored as Exercise;
  requireTexts([title, folder ?? "", statement, fileName, starter, ...Object.values(pictures)]);
  if (typeof secretTests !== "number" || typeof tests !== "object" || tests === null) {
    throw new TypeError("part of it is damaged");
  }
  const teachers = machine === undefined ? draftsMachine : readMachine(machine);
  return { title, folder, statement, pictures, machine: teachers, fileName, starter, secretTests, tests };
}

function requireTexts(values: unknown[]): void {
  if (values.some((value) => typeof value !== "string")) throw new TypeError("part of it is damaged");
}

function wholeNumbers(list: unknown, most: number): number[] | null {
  if (list === undefined) return null;
  if (Array.isArray(list) && list.every((item) => Number.isInteger(item) && item >= 0 && item <= most)) return list;
  throw new TypeError("part of it is damaged");
}
