// The pages that `cogbox judge` writes, as a teacher and a student use them.

import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "@playwright/test";
import { COGBOX, folderOf, test } from "./workbench";

const echoes = Array.from({ length: 30 }, (_, n) => `{ name = "echo-${n}", input = "${n + 1}", answer = "${n + 1}" }`);
const PROBLEM = `machine = "lmc"
max_steps = 50
tests = [
  ${echoes.join(",\n")},
  { name = "last", input = "0", expect = { ACC = 0 } },
  { name = "hidden", input = "99", answer = "99", secret = true },
]`;

test.beforeEach(async ({ page }) => {
  const folder = folderOf("course", {
    "p/problem.toml": PROBLEM,
    "class/José García Łukasiewicz de Todos los Santos y de la Santísima Trinidad del Monte Carmelo/a.lmc":
      "top INP\nspin BRZ spin\nHLT",
    "class/Ada Right/a.lmc": "INP\nOUT\nHLT",
    "out/notes": "",
  });
  spawnSync(COGBOX, ["judge", "p", "--class", "class", "-o", "out/results.html", "--feedback", "pages #1"], {
    cwd: folder,
  });
  await page.goto(pathToFileURL(join(folder, "out/results.html")).href);
});

test("the filter finds any failure, and a name without its accents", async ({ page }) => {
  const names = page.locator("#grades tbody:visible .name");
  for (const text of ["garcia", "LUKAS", "García, José", "wrong answer", "echo-29", "50 steps"]) {
    await page.getByLabel("Filter by text").fill(text);
    await expect(names, text).toHaveText([/García/]);
  }
  await page.getByLabel("Filter by text").fill("");
  await page.getByLabel("Filter by verdict").selectOption("step_limit");
  await expect(names).toHaveText([/García/]);
  await page.locator("#grades tbody:visible summary").click();
  await expect(page.getByRole("heading", { name: "29 more failures" })).toBeVisible();
});

test("a student's page is linked, marks secret tests, and shows the final values", async ({ page }) => {
  await page.locator("tbody", { hasText: "García" }).getByRole("link", { name: "feedback" }).click();
  await expect(page.getByRole("cell", { name: "hidden (secret)" })).toBeVisible();
  const last = page.locator("section", { hasText: "Test last" });
  await expect(last).toContainText("Expected at the endACC = 0");
  await expect(last).toContainText("look for a loop that never ends");
  await expect(page.locator("body")).not.toContainText("--max-steps");
});

test("the results fit a phone, and print whole without backgrounds", async ({ page }) => {
  for (const summary of await page.locator("summary").all()) await summary.click();
  for (const width of [360, 1024]) {
    await page.setViewportSize({ width, height: 740 });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
  }
  await page.emulateMedia({ media: "print" });
  const cut = (all: Element[]) => all.filter((it) => it.scrollHeight > it.clientHeight + 9).map((it) => it.className);
  expect(await page.locator("div, ol").evaluateAll(cut)).toEqual([]);
  const hollow = (square: Element) => square.clientWidth;
  expect(await page.locator(".squares .accepted").first().evaluate(hollow)).toBe(0);
  expect(await page.locator(".squares .wrong_answer").first().evaluate(hollow)).toBeGreaterThan(5);
});
