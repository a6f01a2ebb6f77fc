import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { defineConfig } from "@playwright/test";

/** The system's Chromium. Without one, Playwright uses that of `npx playwright install chromium`. */
const executablePath = (process.env.PATH ?? "")
  .split(delimiter)
  .flatMap((folder) => ["chromium", "chromium-browser"].map((name) => join(folder, name)))
  .find((path) => existsSync(path));

/** A name for this computer that the browser does not trust as it does localhost. */
const args = ["--host-resolver-rules=MAP lab.test 127.0.0.1"];

export default defineConfig({
  testDir: "tests",
  workers: 1,
  forbidOnly: true,
  timeout: 90_000,
  expect: { timeout: 20_000 },
  reporter: "list",
  projects: [
    { name: "server", testIgnore: ["single-file.spec.ts", "shared-cases.spec.ts"] },
    { name: "file", testIgnore: "server.spec.ts" },
  ],
  use: { viewport: { width: 1280, height: 720 }, launchOptions: { executablePath, args } },
});
