// Files and folders that are dropped on the page.

import { useEffect, useRef } from "preact/hooks";

/** A course's project has a few dozen. Anything much larger was dropped by mistake. */
const MAX_ENTRIES = 300;

export interface GivenFile {
  file: File;
  /** The path of the dropped folder that it is in. It is empty for a file that was named by itself. */
  folder: string;
}

export function useFileDrop(onFiles: (files: GivenFile[]) => void, onTrouble: (text: string) => void): void {
  const latest = useRef({ onFiles, onTrouble });
  latest.current = { onFiles, onTrouble };
  useEffect(() => {
    const take = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation();
      if (event.type !== "drop") return;
      filesOf(event.dataTransfer).then(
        (files) => latest.current.onFiles(files),
        (error: Error) => latest.current.onTrouble(error.message),
      );
    };
    // Capturing keeps the editor from pasting the file's text.
    addEventListener("dragover", take, true);
    addEventListener("drop", take, true);
  }, []);
}

/** A file or a folder, by whichever way the browser gives it. */
type Entry = { name: string } & ({ file(): Promise<File> } | { entries(): AsyncIterable<Entry> });

async function filesOf({ items }: DataTransfer): Promise<GivenFile[]> {
  // The items can be read only until the event is over.
  const dropped = await Promise.all([...items].filter(({ kind }) => kind === "file").map(fromItem));
  const queue = dropped.map((entry) => ({ entry, folder: "" }));
  const files: GivenFile[] = [];
  // The queue grows as it is walked.
  for (const { entry, folder } of queue) {
    try {
      if ("file" in entry) {
        files.push({ file: await entry.file(), folder });
        continue;
      }
      for await (const inner of entry.entries()) {
        if (!/^(\.|__MACOSX$)/.test(inner.name)) queue.push({ entry: inner, folder: `${folder}/${entry.name}` });
        if (queue.length > MAX_ENTRIES) break;
      }
    } catch {
      throw new Error(`This browser cannot read ${entry.name} when it is dropped. Press Open, and choose the files.`);
    }
    if (queue.length > MAX_ENTRIES) {
      throw new Error(`That is more than ${MAX_ENTRIES} files, so none was opened. Drop the folder of one project.`);
    }
  }
  if (files.length === 0) throw new Error("There is no file in what you dropped.");
  const path = ({ folder, file }: GivenFile): string => `${folder}/${file.name}`;
  return files.sort((first, second) => path(first).localeCompare(path(second)));
}

/** Chromium lets a page on a disk read a folder only through a handle. Other browsers have only entries. */
async function fromItem(
  item: DataTransferItem & { getAsFileSystemHandle?(): Promise<FileSystemHandle | null> },
): Promise<Entry> {
  const entry = item.webkitGetAsEntry();
  const file = item.getAsFile();
  if (!entry?.isDirectory) return { name: file?.name ?? "it", file: async () => file ?? Promise.reject() };
  const handle = await item.getAsFileSystemHandle?.().catch(() => null);
  return handle ? fromHandle(handle) : fromEntry(entry);
}

function fromHandle(handle: FileSystemHandle): Entry {
  const { name } = handle;
  if (handle instanceof FileSystemFileHandle) return { name, file: () => handle.getFile() };
  return {
    name,
    async *entries() {
      for await (const inner of (handle as FileSystemDirectoryHandle).values()) yield fromHandle(inner);
    },
  };
}

function fromEntry(entry: FileSystemEntry): Entry {
  const { name } = entry;
  if (entry.isFile) {
    return { name, file: () => new Promise((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject)) };
  }
  return {
    name,
    async *entries() {
      const reader = (entry as FileSystemDirectoryEntry).createReader();
      const next = () => new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
      for (let some = await next(); some.length > 0; some = await next()) yield* some.map(fromEntry);
    },
  };
}
