import { join } from "node:path";
import { defineConfig } from "@playwright/test";
import { CHROMIUM, FIREFOX } from "./browsers.js";

const chromium = {
  launchOptions: {
    executablePath: CHROMIUM,
    // A name for this computer that the browser does not trust as it does localhost.
    args: ["--host-resolver-rules=MAP lab.test 127.0.0.1"],
  },
};

/**
 * The system's Firefox, as students have it, and not Playwright's own build.
 * From version 1.65, Playwright needs a command that Firefox 153 ESR lacks, so package.json holds it back.
 */
const firefox = {
  browserName: "firefox",
  channel: "moz-firefox",
  launchOptions: {
    executablePath: FIREFOX,
    downloadsPath: join(import.meta.dirname, "test-results", `downloads-${process.pid}`),
    // Playwright would let all files share one storage, which no student's Firefox does.
    firefoxUserPrefs: { "security.fileuri.strict_origin_policy": true, "network.dns.localDomains": "lab.test" },
  },
} as const;

const ONLY_ONCE = ["shared-cases.spec.ts", "judge-pages.spec.ts"];

export default defineConfig({
  testDir: "tests",
  workers: 1,
  forbidOnly: true,
  timeout: 90_000,
  expect: { timeout: 20_000 },
  reporter: "list",
  projects: [
    { name: "server", use: chromium, testIgnore: ["single-file.spec.ts", "handouts.spec.ts", ...ONLY_ONCE] },
    { name: "file", use: chromium, testIgnore: "server.spec.ts" },
    // It has the single file, which is what students mostly get. Some tests need Chromium's emulation, or take long.
    { name: "firefox", use: firefox, testIgnore: ["server.spec.ts", ...ONLY_ONCE], grepInvert: /@chromium/ },
  ],
  use: { viewport: { width: 1280, height: 720 } },
});
