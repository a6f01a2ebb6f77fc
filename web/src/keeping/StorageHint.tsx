import type { JSX } from "preact";
import { IS_STORED_BY_FILE } from "./storage";

export function StorageHint(): JSX.Element | null {
  if (!IS_STORED_BY_FILE) return null;
  return (
    <p class="hint">
      Firefox keeps your work with this one file. If you move it, rename it or download it again, the page starts empty.
      To take your work along, press Download here, and drop that program on the other page.
    </p>
  );
}
