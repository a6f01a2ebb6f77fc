// The two hosts for the tests, a real server and the single file, and the things that a user does on the page.

import { spawn } from "node:child_process";
import { fileURLToPath } from "node:url";
import { test as base, expect, type Page } from "@playwright/test";

export const COGBOX = process.env.COGBOX ?? fileURLToPath(new URL("../../target/debug/cogbox", import.meta.url));

/** What `scripts/build-page` writes. */
export const SINGLE_FILE = new URL("../../target/cogbox.html", import.meta.url);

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
    await this.page.keyboard.insertText(source);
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
      if (project.name === "file") return use(SINGLE_FILE.href);
      const server = await serve();
      await use(server.url);
      await server.stop();
    },
    { scope: "worker" },
  ],
  bench: async ({ page, url }, use) => {
    const troubles: string[] = [];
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
