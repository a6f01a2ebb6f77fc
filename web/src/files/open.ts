// Makes drafts of the files that the user opens, and says what became of each.

import { type Draft, fromFile, newDraft, onSameMachine } from "../draft";
import type { Host } from "../hosts/host";
import type { OpenedFile, OwnMachine, Setup } from "../protocol";
import type { Workspace } from "../workspace";
import type { GivenFile } from "./drop";
import { extensionOf, haveSameStem, isSameFile } from "./names";
import { putProgram } from "./put";
import { isScriptFile, type Opened, openScripts } from "./scripts";

/** What lies beside the programs of a project. Some of it would pass for a program. */
const NO_PROGRAMS = /\.(out|in|ans|jack|vm|hdl|sym|lst|md|pdf|html?|zip)$|^problem\.toml$/i;
const NAMES_SHOWN = 6;

interface Destination {
  host: Host;
  setup: Setup;
  workspace: Workspace;
  /** Told when a description has been opened by itself. */
  onDescription(): void;
}

export async function openFiles(files: GivenFile[], destination: Destination): Promise<void> {
  const { workspace } = destination;
  const remarks: string[] = [];
  const opened: Opened[] = [];
  const passedOver: string[] = [];
  for (const { file, folder } of files) {
    try {
      const content = NO_PROGRAMS.test(file.name) ? null : await read(file, destination);
      if (content && (folder === "" || isRecognised(content, destination))) opened.push({ ...content, folder });
      else passedOver.push(file.name);
    } catch (error) {
      if (folder !== "") passedOver.push(file.name);
      else remarks.push(`${file.name} cannot be opened: ${error instanceof Error ? error.message : error}`);
    }
  }
  workspace.setNotice(null);
  const before = workspace.latest();
  const descriptions = opened.filter(isDescription);
  const machine = ownMachine(descriptions, before, remarks);
  const used = openScripts(opened, workspace, remarks);
  const tested = workspace.latest();
  const programs = opened.filter((file) => !used.has(file) && !isDescription(file));
  const returning = machine || tested !== before ? undefined : workComingHome(programs, [before, workspace.given]);
  for (const program of programs) {
    if (program !== returning?.file) openProgram(program, machine, before, workspace, remarks);
  }
  if (returning) {
    workspace.open(returning.home);
    putProgram(returning.file, workspace, remarks);
  }
  if (machine && programs.length === 0) openDescription(machine, destination);
  // A project's test is what its student has come for.
  if (tested !== before && workspace.latest().id !== tested.id) workspace.open(tested);

  if (programs.length + Number(tested !== before) > 1) {
    remarks.unshift("Each program is a draft now. The list at the top has them all.");
  }
  if (passedOver.length > 0) remarks.push(`Not opened, as no program: ${some(passedOver)}.`);
  if (passedOver.includes("problem.toml")) remarks.push("`cogbox share` makes an exercise of a problem's folder.");
  if (remarks.length > 0) workspace.setNotice({ text: remarks.join(" ") });
}

/** The host reads it, so that encodings and machines are recognised as on the command line. */
async function read(file: File, { host, setup }: Destination): Promise<OpenedFile> {
  if (file.size > setup.maxMessageBytes) throw new Error(`it is over the limit of ${setup.maxMessageBytes >> 20} MiB.`);
  // Over plain HTTP, a program may have been downloaded as a text file.
  const inner = file.name.replace(/( ?\(\d+\))?\.txt$/i, "");
  const isRenamed = isScriptFile({ name: inner }) || hasProgramExtension(inner, setup);
  return host.open(isRenamed ? new File([file], inner) : file);
}

function hasProgramExtension(name: string, { machines }: Setup): boolean {
  return machines.some(({ extension }) => extensionOf(name) === `.${extension}`);
}

function isRecognised(file: OpenedFile, { setup }: Destination): boolean {
  const isProgram =
    file.machine !== null || (extensionOf(file.name) !== ".txt" && hasProgramExtension(file.name, setup));
  return isProgram || isScriptFile(file) || isDescription(file);
}

function isDescription({ name }: OpenedFile): boolean {
  return extensionOf(name) === ".toml";
}

/** The description that no other extends, with those that it does. */
function ownMachine(descriptions: OpenedFile[], open: Draft, remarks: string[]): OwnMachine | null {
  const parentOf = ({ source }: OpenedFile): OpenedFile | undefined => {
    const name = /^\s*extends\s*=\s*["'](?:.*[/\\])?(.*?)["']/m.exec(source)?.[1];
    return descriptions.find((it) => it.name === name && it.source !== source);
  };
  const own = descriptions.find((it) => !descriptions.some((child) => parentOf(child) === it)) ?? descriptions[0];
  if (!own) return null;
  const chain = [own];
  for (let next = parentOf(own); next && !chain.includes(next); next = parentOf(next)) chain.push(next);
  const others = descriptions.filter((it) => !chain.includes(it)).map(({ name }) => name);
  if (others.length > 0) remarks.push(`A draft has one machine, so ${own.name} is used and not ${some(others)}.`);
  const parents = chain.slice(1).map(({ name, source }) => ({ name, text: source }));
  return { machine: open.machine, description: own.source, parents };
}

/** A student brings work from another computer, or from another copy of the handout, back into its exercise. */
function workComingHome(programs: Opened[], homes: (Draft | null)[]): { file: Opened; home: Draft } | undefined {
  const texts = programs.filter(({ image }) => image === null);
  for (const home of homes) {
    if (!home?.exercise) continue;
    const { fileName } = home.exercise;
    const file =
      texts.findLast(({ name }) => isSameFile(name, fileName)) ??
      texts.findLast(({ name, machine }) => haveSameStem(name, fileName) && machine === home.machine);
    if (file) return { file, home };
  }
  return undefined;
}

function openProgram(
  file: OpenedFile,
  ownMachine: OwnMachine | null,
  open: Draft,
  workspace: Workspace,
  remarks: string[],
): void {
  const { machine } = workspace;
  const next = fromFile(file, open.machine);
  // Neither its name nor its content tells a variant's program from that of the machine that it varies.
  const isKin =
    file.name.endsWith(`.${machine.extension}`) &&
    (open.description !== null || machine.name.startsWith(file.machine ?? ""));
  if (ownMachine) workspace.receive({ ...next, ...ownMachine, machine: next.machine });
  else workspace.receive(isKin || !file.machine ? onSameMachine(next, open) : next);
  if (!file.machine && !isKin && !ownMachine) {
    remarks.push(`${file.name} does not say which machine it is for, so it opened as ${machine.title}.`);
  }
}

/** It makes a new draft, so that no draft loses a machine of its own. */
function openDescription(machine: OwnMachine, { workspace, onDescription }: Destination): void {
  const { name, source, edited } = workspace.latest();
  const isOwnWork = edited > 0 || !workspace.machine.examples.some((example) => example.source === source);
  const draft = isOwnWork ? newDraft(name, machine.machine, source) : newDraft("untitled", machine.machine, "");
  workspace.receive({ ...draft, ...machine });
  onDescription();
}

function some(names: string[]): string {
  const rest = names.length - NAMES_SHOWN;
  return names.slice(0, NAMES_SHOWN).join(", ") + (rest > 0 ? ` and ${rest} more` : "");
}
