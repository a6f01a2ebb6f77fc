import type { JSX } from "preact";
import type { Draft } from "../draft";
import { download } from "../files/download";
import { Dialog } from "../widgets/Dialog";

/** For a page on plain HTTP, from which browsers hold back any download but of a few harmless types. */
export function DownloadDialog({ draft, onClose }: { draft: Draft; onClose(): void }): JSX.Element {
  const { name, source, image } = draft;
  return (
    <Dialog title="Download" onClose={onClose}>
      <p>
        This page is on plain HTTP, so your browser may ask whether to keep <code>{name}</code>. Choose Keep. If it will
        not let you, download it as a text file and take <code>.txt</code> off the name, or copy the text.
      </p>
      <div class="row">
        <button type="button" class="primary" onClick={() => download(name, image ?? source)}>
          Download {name}
        </button>
        <button type="button" onClick={() => download(`${name}.txt`, image ?? source, "text/plain")}>
          Download {name}.txt
        </button>
      </div>
      <textarea
        aria-label="Text to copy"
        readOnly
        rows={8}
        value={source}
        onFocus={(event) => event.currentTarget.select()}
      />
    </Dialog>
  );
}
