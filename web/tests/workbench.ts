// The two hosts for the tests, a real server and the single file, and the things that a user does on the page.

import { execFileSync, spawn } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { test as base, expect, type Page } from "@playwright/test";

export const COGBOX = process.env.COGBOX ?? fileURLToPath(new URL("../../target/debug/cogbox", import.meta.url));

/** What `scripts/build-page` writes. */
export const SINGLE_FILE = new URL("../../target/cogbox.html", import.meta.url);

export const stored = (name: string) =>
  readFileSync(new URL(`../../tests/stored/${name}`, import.meta.url), "utf8").trim();

export const share = (...options: string[]) =>
  execFileSync(COGBOX, ["share", ...options], { encoding: "utf8", stdio: "pipe" }).trim();

export function folderOf(name: string, files: Record<string, string | Buffer>): string {
  const folder = test.info().outputPath(name);
  for (const [file, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), content);
  }
  return folder;
}

/** Makes a handout of a problem, and gives its address. */
export function handout(folder: string, name: string): string {
  const file = test.info().outputPath(name);
  share(folder, "--page", fileURLToPath(SINGLE_FILE), "-o", file);
  return pathToFileURL(file).href;
}

export async function serve(...options: string[]) {
  const port = options.includes("--port") ? [] : ["--port", "0"];
  const child = spawn(COGBOX, ["serve", "--no-open", ...port, ...options]);
  const ended = new Promise((resolve) => child.on("close", resolve));
  const url = await new Promise<string>((resolve, reject) => {
    let said = "";
    child.stderr.on("data", (text) => {
      said += text;
      const found = said.match(/(http:\S+) /);
      if (found) resolve(found[1]);
    });
    child.on("error", reject).on("close", () => reject(new Error(said)));
  });
  return { url, stop: () => child.kill() && ended };
}

export class Workbench {
  constructor(readonly page: Page) {}

  get status() {
    return this.page.locator(".status");
  }
  get output() {
    return this.page.getByRole("log");
  }
  /** The console without what was typed. */
  async printed() {
    return (await this.output.locator("samp").allTextContents()).join("");
  }
  get steps() {
    return this.page.getByTestId("steps");
  }
  get editor() {
    return this.page.locator(".cm-content:visible");
  }

  get notice() {
    return this.page.locator(".notice");
  }
  get drafts() {
    return this.page.locator('optgroup[label="Your drafts"] option');
  }
  /** The program, line by line. */
  get lines() {
    return this.editor.locator(".cm-line");
  }

  async toggleBreakpoint(line: number) {
    await this.page.locator(".cm-lineNumbers:visible").getByText(String(line), { exact: true }).click();
  }

  breakpoints() {
    const lines = (cells: Element[]) => cells.flatMap((it, index) => (it.matches(".breakpoint") ? index + 1 : []));
    return this.page.locator(".breakpoint-gutter .cm-gutterElement").evaluateAll(lines);
  }

  /** Another tab of the same browser. */
  async otherTab(address: string) {
    const other = new Workbench(await this.page.context().newPage());
    await other.page.goto(address);
    return other;
  }

  value(name: string) {
    return this.page.locator(`.value[aria-label^="${name} = "]`).first();
  }

  async press(label: string) {
    await this.page.getByRole("button", { name: label, exact: true }).click();
  }

  async choose(machine: string, example: string) {
    await this.page.getByLabel("Machine", { exact: true }).first().selectOption(machine);
    await this.page.getByLabel("Examples and drafts").selectOption(example);
  }

  async write(source: string) {
    await this.editor.click();
    await this.page.keyboard.press("ControlOrMeta+a");
    // What stands in for a paste in Firefox would leave an empty line.
    if (test.info().project.name === "firefox") await this.page.keyboard.press("Delete");
    await this.page.keyboard.insertText(source);
  }

  /** Presses Download, and gives the file that the browser saves. */
  async download(): Promise<{ name: string; text: string }> {
    const folder = test.info().project.use.launchOptions?.downloadsPath;
    if (!folder) {
      const [file] = await Promise.all([this.page.waitForEvent("download"), this.press("Download")]);
      return { name: file.suggestedFilename(), text: readFileSync(await file.path(), "utf8") };
    }
    // Playwright hears nothing of a download in Firefox.
    const saved = () =>
      readdirSync(folder).filter((name) => !name.endsWith(".part") && statSync(join(folder, name)).size);
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder);
    await this.press("Download");
    await expect.poll(saved).toHaveLength(1);
    const [name] = saved();
    return { name, text: readFileSync(join(folder, name), "utf8") };
  }

  async type(line: string) {
    await this.page.getByLabel("Input for the program").fill(line);
    await this.press("Send");
  }

  async openFiles(files: Record<string, string | Buffer>) {
    const each = Object.entries(files).map(([name, content]) => ({ name, mimeType: "", buffer: Buffer.from(content) }));
    await this.page.locator("input[type=file]").setInputFiles(each);
  }

  async tab(name: string) {
    await this.page.getByRole("tab", { name }).click();
  }

  async goTo(step: number) {
    await this.page.getByLabel("Timeline").fill(String(step));
    await expect(this.steps).toHaveText(step.toLocaleString("en"));
  }
}

export const test = base.extend<{ bench: Workbench }, { url: string }>({
  url: [
    async ({ browserName: _ }, use, { project }) => {
      if (project.name !== "server") return use(SINGLE_FILE.href);
      const server = await serve();
      await use(server.url);
      await server.stop();
    },
    { scope: "worker" },
  ],
  bench: async ({ page, url }, use) => {
    const troubles: string[] = [];
    page.on("dialog", (dialog) => dialog.accept());
    page.on("pageerror", (error) => troubles.push(error.message));
    const own = url.startsWith("file:")
      ? /^(file:.*\.html(#|$)|blob:|data:)/
      : /^(http:\/\/(127\.0\.0\.1|localhost):|blob:|data:)/;
    page.on("request", (request) => own.test(request.url()) || troubles.push(request.url()));
    page.on("console", (message) => /Content Security Policy/.test(message.text()) && troubles.push(message.text()));
    await page.goto(process.env.PAGE_URL ?? url);
    const bench = new Workbench(page);
    await expect(bench.status).toContainText("Ready");
    await use(bench);
    expect(troubles).toEqual([]);
  },
});
