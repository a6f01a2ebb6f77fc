// A real server for the tests, and the things that a user does on its page.

import { spawn } from "node:child_process";
import { fileURLToPath } from "node:url";
import { test as base, expect, type Page } from "@playwright/test";

export const COGBOX = process.env.COGBOX ?? fileURLToPath(new URL("../../target/debug/cogbox", import.meta.url));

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
  get steps() {
    return this.page.getByTestId("steps");
  }
  get editor() {
    return this.page.locator(".cm-content");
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

  async goTo(step: number) {
    await this.page.getByLabel("Timeline").fill(String(step));
    await expect(this.steps).toHaveText(step.toLocaleString("en"));
  }
}

export const test = base.extend<{ bench: Workbench }, { url: string }>({
  url: [
    async ({ browserName: _ }, use) => {
      const server = await serve();
      await use(server.url);
      await server.stop();
    },
    { scope: "worker" },
  ],
  bench: async ({ page, url }, use) => {
    const troubles: string[] = [];
    page.on("pageerror", (error) => troubles.push(error.message));
    page.on(
      "request",
      (request) => /^(http:\/\/(127\.0\.0\.1|localhost):|blob:)/.test(request.url()) || troubles.push(request.url()),
    );
    await page.goto(process.env.PAGE_URL ?? url);
    const bench = new Workbench(page);
    await expect(bench.status).toContainText("Ready");
    await use(bench);
    expect(troubles).toEqual([]);
  },
});
