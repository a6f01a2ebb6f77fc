// The browsers that are installed on this computer.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

function installed(...names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return folders.flatMap((folder) => names.map((name) => join(folder, name))).find((path) => existsSync(path));
}

/** Without one, Playwright uses that of `npx playwright install chromium`. */
export const CHROMIUM = installed("chromium", "chromium-browser");
export const FIREFOX = installed("firefox-esr", "firefox");
