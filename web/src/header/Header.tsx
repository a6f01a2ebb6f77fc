import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { newDraft, onSameMachine } from "../draft";
import { download } from "../files/download";
import type { GivenFile } from "../files/drop";
import type { MachineInfo } from "../protocol";
import { skeleton } from "../skeletons";
import { IconButton } from "../widgets/IconButton";
import type { Workspace } from "../workspace";
import { TextSizeSwitch, ThemeSwitch } from "./Appearance";
import { DownloadDialog } from "./DownloadDialog";
import { Guide } from "./Guide";
import { ProgramChooser } from "./ProgramChooser";
import { ShareDialog } from "./ShareDialog";

interface Props {
  machines: MachineInfo[];
  workspace: Workspace;
  onFiles(files: GivenFile[]): void;
  onNew(): void;
}

export function Header({ machines, workspace, onFiles, onNew }: Props): JSX.Element {
  const { draft, machine } = workspace;
  const chooser = useRef<HTMLInputElement>(null);
  const [dialog, setDialog] = useState<"share" | "download" | "guide" | null>(null);
  const close = (): void => setDialog(null);
  const create = (): void => {
    workspace.open(onSameMachine(newDraft(`untitled.${machine.extension}`, machine.name, skeleton(machine)), draft));
    onNew();
  };
  const save = (): void =>
    isSecureContext ? download(draft.name, draft.image ?? draft.source) : setDialog("download");

  return (
    <header>
      <h1>
        <svg viewBox="0 0 24 24" aria-hidden="true">
          <circle cx="12" cy="12" r="9" stroke-width="5" stroke-dasharray="3.5 3.57" />
          <circle cx="12" cy="12" r="6" stroke-width="4" />
        </svg>
        <span>cogbox</span>
      </h1>
      <div class="choosers">
        <select
          aria-label="Machine"
          value={draft.description === null ? machine.name : ""}
          onChange={(event) => workspace.openMachine(event.currentTarget.value)}
        >
          {draft.description !== null && <option value="">{machine.title} (own)</option>}
          {machines.map(({ name, title }) => (
            <option key={name} value={name}>
              {title}
            </option>
          ))}
        </select>
        <ProgramChooser workspace={workspace} />
      </div>
      <div class="actions">
        <IconButton icon="new" label="New" hint="Start a program for this machine" onClick={create} />
        <IconButton icon="open" label="Open" hint="Open a file" onClick={() => chooser.current?.click()} />
        <IconButton icon="download" label="Download" hint="Save the program as a file" onClick={save} />
        <IconButton icon="share" label="Share" hint="Make a link to this program" onClick={() => setDialog("share")} />
        <IconButton icon="help" label="Help" hint="Read a short guide" onClick={() => setDialog("guide")} />
        <TextSizeSwitch />
        <ThemeSwitch />
      </div>
      <input
        ref={chooser}
        type="file"
        multiple
        hidden
        onChange={({ currentTarget }) => {
          onFiles([...(currentTarget.files ?? [])].map((file) => ({ file, folder: "" })));
          currentTarget.value = "";
        }}
      />
      {dialog === "share" && <ShareDialog workspace={workspace} onClose={close} />}
      {dialog === "download" && <DownloadDialog draft={draft} onClose={close} />}
      {dialog === "guide" && <Guide onClose={close} />}
    </header>
  );
}
