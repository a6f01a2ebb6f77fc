import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { type Draft, fromExample, newDraft } from "../draft";
import type { OpenedFile, Setup } from "../protocol";
import { shareLink } from "../share";
import { storedTheme, storeTheme } from "../storage";
import type { Workspace } from "../workspace";
import { Icon } from "./Icon";

export function Header({ setup, workspace }: { setup: Setup; workspace: Workspace }): JSX.Element {
  const { machines, maxMessageBytes } = setup;
  const { draft, machine } = workspace;
  const chooser = useRef<HTMLInputElement>(null);

  const openFile = async (file: File): Promise<void> => {
    try {
      if (file.size > maxMessageBytes) throw new Error(`it is over the limit of ${maxMessageBytes >> 20} MiB.`);
      // The server reads it, so that encodings and machines are recognised as on the command line.
      const response = await fetch(`/api/open?name=${encodeURIComponent(file.name)}`, { method: "POST", body: file });
      if (!response.ok) throw new Error(await response.text());
      const opened = (await response.json()) as OpenedFile;
      workspace.open(newDraft(opened.name, opened.machine ?? machine.name, opened.source));
      workspace.setNotice(
        opened.machine ? null : `${file.name} does not say which machine it is for, so it opened as ${machine.title}.`,
      );
    } catch (error) {
      workspace.setNotice(`${file.name} cannot be opened: ${error instanceof Error ? error.message : error}`);
    }
  };

  return (
    <header>
      <h1>
        <svg viewBox="0 0 24 24" aria-hidden="true">
          <circle cx="12" cy="12" r="9" stroke-width="5" stroke-dasharray="3.5 3.57" />
          <circle cx="12" cy="12" r="6" stroke-width="4" />
        </svg>
        cogbox
      </h1>
      <select
        aria-label="Machine"
        value={machine.name}
        onChange={(event) => workspace.openMachine(event.currentTarget.value)}
      >
        {machines.map(({ name, title }) => (
          <option key={name} value={name}>
            {title}
          </option>
        ))}
      </select>
      <ProgramChooser workspace={workspace} />
      <span class="spacer" />
      <button type="button" onClick={() => workspace.open(newDraft(`untitled.${machine.extension}`, machine.name, ""))}>
        New
      </button>
      <button type="button" onClick={() => chooser.current?.click()}>
        Open
      </button>
      <input
        ref={chooser}
        type="file"
        hidden
        onChange={({ currentTarget }) => {
          for (const file of currentTarget.files ?? []) void openFile(file);
          currentTarget.value = "";
        }}
      />
      <button type="button" onClick={() => download(draft)}>
        Download
      </button>
      <Share draft={draft} />
      <ThemeSwitch />
    </header>
  );
}

function ProgramChooser({ workspace }: { workspace: Workspace }): JSX.Element {
  const { draft, drafts, machine } = workspace;
  const example = draft.edited ? undefined : machine.examples.find((it) => it.source === draft.source);
  const choose = (key: string): void => {
    const chosen = machine.examples.find((it) => it.name === key);
    workspace.open(chosen ? fromExample(machine.name, chosen) : (drafts.find((it) => it.id === key) ?? draft));
  };
  return (
    <select
      class="programs"
      aria-label="Examples and drafts"
      value={example?.name ?? draft.id}
      onChange={(event) => choose(event.currentTarget.value)}
    >
      {!example && !drafts.some((it) => it.id === draft.id) && <option value={draft.id}>{draft.name}</option>}
      {drafts.length > 0 && (
        <optgroup label="Your drafts">
          {drafts.map((it) => (
            <option key={it.id} value={it.id}>
              {label(it)}
            </option>
          ))}
        </optgroup>
      )}
      <optgroup label="Examples">
        {machine.examples.map(({ name, summary }) => (
          <option key={name} value={name}>{`${name}: ${summary}`}</option>
        ))}
      </optgroup>
    </select>
  );
}

/** Drafts often share a name, so their first words tell them apart. */
function label({ name, source, edited }: Draft): string {
  const when = new Date(edited).toLocaleString([], { dateStyle: "short", timeStyle: "short" });
  return `${name}, edited ${when}: ${source.slice(0, 200).trim().replace(/\s+/g, " ").slice(0, 32)}`;
}

function download({ name, source }: Draft): void {
  const href = URL.createObjectURL(new Blob([source], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function Share({ draft }: { draft: Draft }): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  const [link, setLink] = useState("");
  const [isCopied, setCopied] = useState(false);
  const share = (): void => {
    setLink(shareLink(draft));
    setCopied(false);
    dialog.current?.showModal();
    // A page on a classroom's plain HTTP has no clipboard, and the link is then copied by hand.
    navigator.clipboard?.writeText(shareLink(draft)).then(
      () => setCopied(true),
      () => {},
    );
  };
  return (
    <>
      <button type="button" onClick={share}>
        Share
      </button>
      <dialog ref={dialog} aria-label="Share">
        <form method="dialog">
          <p>
            {isCopied ? "The link is copied." : "Copy this link."} It holds the program, its input and its settings, and
            opens on any cogbox at this address.
          </p>
          <input aria-label="Share link" readOnly value={link} onClick={(event) => event.currentTarget.select()} />
          <button type="submit">Close</button>
        </form>
      </dialog>
    </>
  );
}

function ThemeSwitch(): JSX.Element {
  const [theme, setTheme] = useState(
    () => storedTheme() ?? (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light"),
  );
  useLayoutEffect(() => {
    document.documentElement.dataset.theme = theme;
  }, [theme]);
  const other = theme === "dark" ? "light" : "dark";
  const flip = (): void => {
    setTheme(other);
    storeTheme(other);
  };
  return (
    <button
      type="button"
      aria-label={`Switch to the ${other} theme`}
      title={`Switch to the ${other} theme`}
      onClick={flip}
    >
      <Icon name="theme" />
    </button>
  );
}
