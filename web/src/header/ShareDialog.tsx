import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { shareLink } from "../share";
import { Dialog } from "../widgets/Dialog";
import type { Workspace } from "../workspace";

export function ShareDialog({ workspace, onClose }: { workspace: Workspace; onClose(): void }): JSX.Element {
  const link = shareLink(workspace.draft);
  const [isCopied, setCopied] = useState(false);
  const [isWrong, setWrong] = useState(false);
  useEffect(() => {
    // A page on a classroom's plain HTTP has no clipboard, and the link is then copied by hand.
    navigator.clipboard?.writeText(link).then(
      () => setCopied(true),
      () => {},
    );
  }, []);
  const openPasted = (event: SubmitEvent): void => {
    event.preventDefault();
    const pasted = String(new FormData(event.currentTarget as HTMLFormElement).get("link"));
    if (workspace.openLink(pasted.trim().replace(/^[^#]*/, ""))) onClose();
    else setWrong(true);
  };
  return (
    <Dialog title="Share" onClose={onClose}>
      <p>
        {isCopied ? "The link is copied." : "Copy this link."} It holds the program, its input and its settings. Nothing
        is uploaded.
        {location.protocol === "file:" && " It names a file on this computer, so others paste it into their own page."}
      </p>
      <input aria-label="Share link" readOnly value={link} onClick={(event) => event.currentTarget.select()} />
      <h3>Open a link that was made at another address</h3>
      <form class="row" onSubmit={openPasted}>
        <input name="link" aria-label="Link to open" placeholder="Paste it here" autoComplete="off" />
        <button type="submit">Open link</button>
      </form>
      {isWrong && <p class="failure">That is not a link from cogbox: it has no “#share=”.</p>}
    </Dialog>
  );
}
