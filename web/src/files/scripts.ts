// A test script of Nand to Tetris, with its expected output and its program, as an exercise.

import { type Draft, machineOf, newDraft } from "../draft";
import { hasWork } from "../keeping/arrival";
import type { OpenedFile } from "../protocol";
import type { Workspace } from "../workspace";
import { extensionOf, haveSameStem, isSameFile, stemOf } from "./names";
import { putProgram } from "./put";

const MACHINE = "hack";

export type Opened = OpenedFile & { folder: string };

/** The scripts and expected outputs that came without the other, until it comes. */
let waiting: Opened[] = [];

export function isScriptFile({ name }: { name: string }): boolean {
  return [".tst", ".cmp"].includes(extensionOf(name));
}

/** Makes an exercise of each script among the files. It gives the files that it has used, and adds to `remarks`. */
export function openScripts(files: Opened[], workspace: Workspace, remarks: string[]): Set<Opened> {
  const arrived = files.filter(isScriptFile);
  const used = new Set(arrived);
  if (arrived.length === 0) return used;
  const open = workspace.latest();
  const all = [...arrived, ...waiting.filter((old) => !arrived.some(({ name }) => name === old.name))];
  const paired = new Set<Opened>();
  for (const script of all.filter(({ name }) => extensionOf(name) === ".tst")) {
    const loaded = named(script, "load") ?? `${stemOf(script.name)}.asm`;
    const wanted = named(script, "compare-to") ?? `${stemOf(script.name)}.cmp`;
    const beside = (list: Opened[], name: string): Opened | undefined =>
      list.find((it) => it.folder === script.folder && isSameFile(it.name, name));
    const expected = beside(all, wanted);
    if (!expected || !isHackProgram(loaded)) {
      if (arrived.includes(script)) remarks.push(whyNoTest(script, loaded, wanted));
      continue;
    }
    const source = beside(files, `${stemOf(loaded)}.asm`);
    const image = beside(files, `${stemOf(loaded)}.hack`);
    const program = source ?? image;
    // The source is what a student goes on with, and the image may be older.
    if (source && image && !used.has(image)) {
      used.add(image);
      remarks.push(`${source.name} was opened, and not ${image.name}.`);
    }
    paired.add(script).add(expected);
    workspace.receive(exerciseOf(script, expected, `${stemOf(loaded)}.asm`));
    if (program) {
      used.add(program);
      putProgram(program, workspace, remarks);
    } else if (isMeant(open, workspace.latest()) && putProgram(open, workspace, remarks)) {
      remarks.push(`The test ${script.name} has a draft of its own, with a copy of ${open.name}.`);
    }
  }
  waiting = all.filter((it) => !paired.has(it));
  for (const { name } of waiting.filter((it) => arrived.includes(it) && extensionOf(it.name) === ".cmp")) {
    remarks.push(`${name} is the expected output of a test. Open ${stemOf(name)}.tst too.`);
  }
  return used;
}

function isHackProgram(name: string): boolean {
  return [".asm", ".hack"].includes(extensionOf(name));
}

/** The file that a command of the script names. */
function named({ source }: Opened, command: string): string | undefined {
  const code = source.replace(/\/\/.*|\/\*[\s\S]*?\*\//g, " ");
  return new RegExp(`(?:^|[\\s,;])${command}\\s+([^\\s,;]+)`, "i").exec(code)?.[1];
}

function whyNoTest(script: Opened, loaded: string, wanted: string): string {
  if (!isHackProgram(loaded)) return `${script.name} is not for the CPU emulator.`;
  if (!named(script, "output-list")) return `${script.name} compares no output, so it is no test.`;
  return `${script.name} needs its expected output. Open ${wanted} too.`;
}

function exerciseOf(script: Opened, expected: Opened, fileName: string): Draft {
  const title = stemOf(script.name);
  const draft = newDraft(fileName, MACHINE, "");
  const tests = { script: { expected: expected.source, name: title, script: script.source } };
  const parts = { statement: "", folder: null, pictures: {}, starter: "", secretTests: 0 };
  return { ...draft, exercise: { ...parts, title, fileName, machine: machineOf(draft), tests } };
}

/** Whether the program that was open is the one to test: it has the script's name, or the script has no other. */
function isMeant(open: Draft, tested: Draft): boolean {
  if (open.id === tested.id || open.machine !== MACHINE || open.description !== null || open.edited === 0) return false;
  return haveSameStem(open.name, tested.name) || (open.exercise === null && !hasWork(tested));
}
