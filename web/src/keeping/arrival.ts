// What a link, a file or a handout becomes among the drafts. It never takes the place of any work.
//
// Each edition of an exercise has a draft of its own, whose id comes from all that the teacher gave.
// Work passes from one edition to the next only as a copy, so a wrong guess can destroy nothing.

import { type Draft, type Exercise, machineOf, newId, taskOf, toStored } from "../draft";
import { IS_STORED_BY_FILE } from "./storage";

const EXERCISE_PREFIX = "exercise.";
/** The id of a handout is asked for at every edit, and its tests may be long. */
const ids = new WeakMap<Exercise, string>();

export interface Notice {
  text: string;
  /** It comes with a button that shows the earlier work. */
  offersEarlierWork?: boolean;
}

export interface Arrival {
  draft: Draft;
  notice: Notice | null;
}

type Work = Draft & { exercise: Exercise };

export function arrive(given: Draft, drafts: Draft[]): Arrival {
  if (isHandout(given)) return resume(given, drafts);
  // One that comes with somebody's work is a draft apart.
  const draft = drafts.find((it) => isSame(it, given)) ?? { ...given, id: newId(), edited: Date.now() };
  return { draft, notice: null };
}

/** Whether a stored draft is what `given` would open as. */
export function isSame(stored: Draft, given: Draft): boolean {
  if (isHandout(given)) return stored.id === exerciseId(given.exercise);
  return stored.source === given.source && fingerprint(stored) === fingerprint(given);
}

export function fingerprint(draft: Draft): string {
  return hash([toStored({ ...draft, breakpoints: [], exercise: null }), draft.exercise && exerciseId(draft.exercise)]);
}

/** Work on other editions of a draft's exercise, or on exercises that may be. The latest first. */
export function relatedWork(draft: Draft, drafts: Draft[]): Work[] {
  const { exercise } = draft;
  if (!exercise) return [];
  const mayBeSame = (other: Exercise): boolean =>
    other.fileName === exercise.fileName || (isOnSameMachine(other, exercise) && signs(other, exercise) > 0);
  return drafts.filter(hasWork).filter((it) => it.source !== draft.source && mayBeSame(it.exercise));
}

export function hasWork(draft: Draft): draft is Work {
  return draft.exercise !== null && draft.source !== draft.exercise.starter;
}

/** An exercise as the teacher gave it. */
function isHandout(draft: Draft): draft is Work {
  return draft.source === draft.exercise?.starter;
}

function resume(given: Work, drafts: Draft[]): Arrival {
  const { exercise } = given;
  const id = exerciseId(exercise);
  const own = drafts.find((it) => it.id === id);
  const draft = own ? { ...own, exercise } : { ...given, id, edited: Date.now() };
  const related = relatedWork(draft, drafts);
  const isOwnAndNewer = (it: Draft): boolean => it.id.startsWith(EXERCISE_PREFIX) && it.edited > (own?.edited ?? 0);
  const newer = related.find((it) => isOwnAndNewer(it) && isEditionOf(it.exercise, exercise));
  const offer = (text: string): Arrival => ({ draft, notice: { text, offersEarlierWork: true } });
  if (own && hasWork(own)) {
    return newer ? offer("You have newer work on another version of this exercise.") : { draft, notice: null };
  }
  if (newer) {
    const text = "Your teacher has changed this exercise. Your work has been copied from the earlier version.";
    const isUnchanged = exerciseId({ ...newer.exercise, folder: exercise.folder, title: exercise.title }) === id;
    return { draft: carry(newer, draft), notice: isUnchanged ? null : { text } };
  }
  if (related.length > 0) return offer("This browser has work on an exercise like this one. Is it the same?");
  const elsewhere =
    "Have you begun this in another copy of this file? Firefox keeps the work with that copy. " +
    "Press Download there, and drop your program on this page.";
  return { draft, notice: IS_STORED_BY_FILE ? { text: elsewhere } : null };
}

/** What the teacher sets stays as the new edition has it. */
function carry(earlier: Work, draft: Work): Draft {
  const { source, image, input, breakpoints } = earlier;
  const { maxSteps, maxMemory, seed, set } = earlier.settings;
  const hasSameRules = isEqual(earlier.exercise.tests, draft.exercise.tests);
  const settings = hasSameRules ? earlier.settings : { ...draft.settings, maxSteps, maxMemory, seed, set };
  const isOwnMachine =
    earlier.description !== null &&
    (draft.exercise.machine.description === null || earlier.description !== earlier.exercise.machine.description);
  const machine = machineOf(isOwnMachine ? earlier : draft);
  const name = earlier.name === earlier.exercise.fileName ? draft.name : earlier.name;
  return { ...draft, ...machine, name, source, image, input, breakpoints, settings, edited: Date.now() };
}

function exerciseId(exercise: Exercise): string {
  const { machine, title, folder, statement, fileName, starter, tests } = exercise;
  const id = ids.get(exercise) ?? EXERCISE_PREFIX + hash([machine, title, folder, statement, fileName, starter, tests]);
  ids.set(exercise, id);
  return id;
}

/** A mend changes one thing, and the next week's exercise nearly all. */
function isEditionOf(earlier: Exercise, later: Exercise): boolean {
  return exerciseId(earlier) === exerciseId(later) || (isOnSameMachine(earlier, later) && signs(earlier, later) >= 2);
}

function isOnSameMachine(first: Exercise, second: Exercise): boolean {
  return first.machine.machine === second.machine.machine;
}

/** How many are the same, of the name, the text and the tests. Tests may have been added. */
function signs(earlier: Exercise, later: Exercise): number {
  // A link of format 2 may have no folder. Its title is then a heading, or else the folder's name.
  const hasName =
    earlier.folder !== null && later.folder !== null
      ? earlier.folder === later.folder
      : earlier.title === later.title || earlier.title === later.folder || earlier.folder === later.title;
  const hasText = taskOf(earlier) !== "" && taskOf(earlier) === taskOf(later);
  const [before, after] = [testsOf(earlier), new Set(testsOf(later))];
  const hasTests = before.length > 0 && before.every((test) => after.has(test));
  return [hasName, hasText, hasTests].filter(Boolean).length;
}

/** What each asks, without its name and its limits. A script is one test. */
function testsOf({ tests }: Exercise): string[] {
  const listed = (tests.problem as { tests?: unknown } | null | undefined)?.tests;
  const all: unknown[] = Array.isArray(listed) ? listed : [tests];
  return all.map((test) => JSON.stringify({ ...(test as object), name: null, maxSteps: null, maxMemory: null }));
}

function isEqual(first: unknown, second: unknown): boolean {
  return JSON.stringify(first) === JSON.stringify(second);
}

/** Two 32-bit hashes of the FNV kind. The browser's own digests are missing over plain HTTP. */
function hash(value: unknown): string {
  const text = JSON.stringify(value);
  let first = 0x811c9dc5;
  let second = text.length;
  for (let index = 0; index < text.length; index += 1) {
    first = Math.imul(first ^ text.charCodeAt(index), 0x01000193);
    second = Math.imul((second ^ (second >>> 15)) + text.charCodeAt(index), 0x2c1b3c6d);
  }
  return [first, second].map((half) => (half >>> 0).toString(36)).join("-");
}
