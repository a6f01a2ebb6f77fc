// Edits are never lost, and what a release has stored stays readable.

import { readFileSync } from "node:fs";
import { expect } from "@playwright/test";
import { test, Workbench } from "./workbench";

const MINE = "# Grüße, 世界\nread A\nwrite A\nwriteln";
const stored = (name: string) => readFileSync(new URL(`../../tests/stored/1/${name}`, import.meta.url), "utf8").trim();

test("a draft survives a reload, and loading an example", async ({ bench, page }) => {
  await bench.write(MINE);
  await page.reload();
  await expect(bench.editor).toContainText("Grüße, 世界");
  await bench.choose("qasm", "maze.qasm");
  await expect(bench.editor).not.toContainText("Grüße");
  await page.getByLabel("Examples and drafts").selectOption({ index: 0 });
  await expect(bench.editor).toContainText("Grüße, 世界");
});

test("a share link opens in another browser, with its input", async ({ bench, page, browser }) => {
  await bench.write("# Grüße, 世界\nreadln\nread A\nwrite A\nwriteln");
  await page.getByLabel("Prepared input").fill("77");
  await bench.press("Share");
  const link = await page.getByLabel("Share link").inputValue();
  const other = new Workbench(await browser.newPage());
  await other.page.goto(link);
  await expect(other.editor).toContainText("Grüße, 世界");
  await other.press("Run");
  await expect(other.output).toHaveText("77");
  await other.page.goto(link.slice(0, -9));
  await expect(other.page.getByRole("alert")).toContainText("damaged or cut short");
  await other.page.close();
});

for (const form of ["link", "draft"]) {
  test(`a ${form} of format 1 opens whole`, async ({ bench, page, url }) => {
    if (form === "draft") {
      await page.evaluate((json) => localStorage.setItem("cogbox.draft.kept", json), stored("draft.json"));
      await page.evaluate(() => sessionStorage.clear());
      await page.reload();
    } else {
      await page.goto(url + stored("link.txt"));
    }
    await expect(page).toHaveTitle(/größe\.qasm/);
    await bench.press("Run");
    await expect(bench.output).toHaveText("42");
    await page.getByRole("tab", { name: "Settings" }).click();
    const fields = page.locator(".settings input:not([type]), .settings textarea");
    const values = await fields.evaluateAll((all) => all.map((it) => (it as HTMLInputElement).value));
    expect(values).toEqual(["100", "50", "mul", "7", "", "[stacks]\ninstances = 1", "größe.qasm"]);
    await expect(page.getByLabel("Behave as the original")).toBeChecked();
  });
}

test("a file opens in its own encoding, and downloads as it is on the screen", async ({ bench, page }) => {
  const buffer = Buffer.from("\ufeff# größer\r\nPUSH 42", "utf16le");
  await page.locator("input[type=file]").setInputFiles({ name: "mine.qm", mimeType: "text/plain", buffer });
  await expect(page.getByLabel("Machine", { exact: true }).first()).toHaveValue("queue");
  const download = page.waitForEvent("download");
  await bench.press("Download");
  expect(readFileSync(await (await download).path(), "utf8")).toMatch(/^# größer\r?\nPUSH 42/);
});

test("a program pasted under the wrong machine is recognised, and can be moved", async ({ bench, page }) => {
  await bench.write("FUN .main\nPRINTLN 42");
  await expect(bench.status).toContainText("a valid program for von Neumann");
  await bench.choose("queue", "gcd.qm");
  await page.getByLabel("Examples and drafts").selectOption({ index: 0 });
  await page.getByRole("tab", { name: "Settings" }).click();
  await page.getByLabel("The program's machine").selectOption("neumann");
  await expect(page).toHaveTitle(/primes\.vn/);
  await bench.press("Run");
  await expect(bench.output).toHaveText("42");
});

test("breakpoints survive a reload, in an example and in a draft", async ({ bench, page }) => {
  for (const source of [null, "inc A\ninc A\ninc A\ninc A"]) {
    await bench.choose("qasm", "primes.qasm");
    if (source) await bench.write(source);
    await page.locator(".cm-lineNumbers").getByText("4", { exact: true }).click();
    await page.reload();
    await bench.press("Run");
    await expect(bench.status).toContainText("Line 4 is next. It is at a breakpoint.");
  }
});

test("a link that was made at another address can be pasted", async ({ bench, page }) => {
  await bench.press("Share");
  await page.getByLabel("Link to open").fill(`file:///elsewhere/cogbox.html${stored("link.txt")}`);
  await bench.press("Open link");
  await expect(page).toHaveTitle(/größe\.qasm/);
});

test("a compiled image opens as a listing, and runs", async ({ bench, page }) => {
  await bench.openFiles({ "hanoi.vnb": readFileSync(new URL("../../tests/stored/1/hanoi.image", import.meta.url)) });
  await expect(page.getByText("a compiled image")).toBeVisible();
  await page.getByLabel("Prepared input").fill("1");
  await page.reload();
  await bench.press("Run");
  await expect(bench.output).toContainText("1 to 3");
});

test("a link of format 2 keeps its values at the start", async ({ bench, page, url }) => {
  await page.goto(url + stored("../2/settings-link.txt"));
  await expect(page).toHaveTitle(/set\.qasm/);
  await bench.press("Run");
  await expect(bench.output).toHaveText("6");
});
