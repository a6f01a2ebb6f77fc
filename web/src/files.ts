// Files that the user opens, drops on the page, or downloads.

import { useEffect, useRef } from "preact/hooks";
import { newDraft, onSameMachine } from "./draft";
import { takeScriptFiles } from "./exercise/script";
import type { Host } from "./hosts/host";
import type { OpenedFile, Setup } from "./protocol";
import { fromFile, type Workspace } from "./workspace";

interface Destination {
  host: Host;
  setup: Setup;
  workspace: Workspace;
  /** Told when a description has been opened by itself. */
  onDescription(): void;
}

export async function openFiles(files: File[], destination: Destination): Promise<void> {
  const { workspace } = destination;
  workspace.setNotice(null);
  const opened: OpenedFile[] = [];
  for (const file of files) {
    try {
      opened.push(await read(file, destination));
    } catch (error) {
      workspace.setNotice(`${file.name} cannot be opened: ${error instanceof Error ? error.message : error}`);
    }
  }
  const ending = (extension: string) => opened.find(({ name }) => name.toLowerCase().endsWith(extension));
  const description = ending(".toml");
  const programs = opened.filter(({ name }) => !/\.(toml|tst|cmp|out)$/i.test(name));
  for (const program of programs) openProgram(program, workspace, description !== undefined);
  if (description) openDescription(description, destination, programs.length > 0);
  if (ending(".tst") || ending(".cmp")) takeScriptFiles(ending(".tst"), ending(".cmp"), workspace);
}

/** The host reads it, so that encodings and machines are recognised as on the command line. */
async function read(file: File, { host, setup }: Destination): Promise<OpenedFile> {
  if (file.size > setup.maxMessageBytes) throw new Error(`it is over the limit of ${setup.maxMessageBytes >> 20} MiB.`);
  // Over plain HTTP, a program may have been downloaded as a text file.
  const isRenamed = setup.machines.some(({ extension }) => file.name.endsWith(`.${extension}.txt`));
  return host.open(isRenamed ? new File([file], file.name.replace(/\.txt$/, "")) : file);
}

function openProgram(file: OpenedFile, workspace: Workspace, hasDescription: boolean): void {
  const { draft, machine } = workspace;
  // A student brings work from another computer back into its exercise.
  if (draft.exercise?.fileName === file.name && file.image === null) {
    const isUntouched = [draft.exercise.starter, file.source].includes(draft.source);
    if (isUntouched || confirm(`Replace your work on this exercise with ${file.name}?`)) {
      workspace.edit({ source: file.source });
      return;
    }
  }
  const next = fromFile(file, draft.machine);
  // Neither its name nor its content tells a variant's program from that of the machine that it varies.
  const isKin =
    file.name.endsWith(`.${machine.extension}`) &&
    (draft.description !== null || machine.name.startsWith(file.machine ?? ""));
  workspace.open(isKin || !file.machine ? onSameMachine(next, draft) : next);
  if (!file.machine && !isKin && !hasDescription) {
    workspace.setNotice(`${file.name} does not say which machine it is for, so it opened as ${machine.title}.`);
  }
}

/** It makes a new draft, so that no draft loses a machine of its own. */
function openDescription(file: OpenedFile, { workspace, onDescription }: Destination, hasProgram: boolean): void {
  const { name, machine, source, edited } = workspace.latest();
  const isOwnWork = edited > 0 || !workspace.machine.examples.some((example) => example.source === source);
  if (!hasProgram) workspace.open(isOwnWork ? newDraft(name, machine, source) : newDraft("untitled", machine, ""));
  workspace.edit({ description: file.source });
  if (!hasProgram) onDescription();
}

export function useFileDrop(onFiles: (files: File[]) => void): void {
  const latest = useRef(onFiles);
  latest.current = onFiles;
  useEffect(() => {
    const take = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation();
      if (event.type === "drop") latest.current([...event.dataTransfer.files]);
    };
    // Capturing keeps the editor from pasting the file's text.
    addEventListener("dragover", take, true);
    addEventListener("drop", take, true);
  }, []);
}

export function download(name: string, content: string | number[], type = "application/octet-stream"): void {
  const href = URL.createObjectURL(
    new Blob([typeof content === "string" ? content : Uint8Array.from(content)], { type }),
  );
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
