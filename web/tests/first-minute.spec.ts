// What a newcomer meets.

import { expect } from "@playwright/test";
import { test } from "./workbench";

test("New gives each machine a program that runs, and the editor the focus", async ({ bench, page }) => {
  const chooser = page.getByLabel("Machine", { exact: true }).first();
  const machines = await chooser
    .locator("option")
    .evaluateAll((all) => all.map((it) => (it as HTMLOptionElement).value));
  expect(machines.length).toBeGreaterThanOrEqual(6);
  for (const machine of machines) {
    await chooser.selectOption(machine);
    await bench.press("New");
    await expect(bench.editor).toBeFocused();
    await expect(bench.status, machine).toContainText("Ready");
    await page.getByLabel("Prepared input").fill("7");
    await bench.press("Run");
    await expect(bench.status, machine).toContainText("Halted after");
  }
});

test("there is a guide", async ({ bench, page }) => {
  await bench.press("Help");
  await expect(page.getByRole("dialog")).toContainText("Press Run");
  await page.keyboard.press("Escape");
  await expect(page.getByRole("dialog")).toHaveCount(0);
});

test("Run and the list of problems lead to errors that are off the screen", async ({ bench, page }) => {
  await bench.write(`wrtie A\n${"inc A\n".repeat(150)}jump Nowhere\n${"inc A\n".repeat(150)}`);
  await expect(bench.status).toContainText("Error (line 1)");
  await bench.press("Run");
  await expect(page.locator(".cm-lintRange-error", { hasText: "wrtie" })).toBeInViewport();
  await bench.press("Error (line 152)");
  await expect(page.locator(".cm-lintRange-error", { hasText: "Nowhere" })).toBeInViewport();
  await expect(bench.editor).toBeFocused();
});

test("only the mnemonics that a machine takes are offered", async ({ bench, page }) => {
  await bench.choose("turing", "countdown.tl");
  await bench.write(" ");
  await page.keyboard.press("Control+Space");
  await expect(page.getByRole("option", { name: /^JUMPNEG/ })).toBeVisible();
  await expect(page.getByRole("option", { name: /^(BRANCH|READ|WRITE)/ })).toHaveCount(0);
  await bench.choose("simpletron", "larger.sml");
  await bench.tab("Reference");
  await expect(page.locator(".reference dt .tag")).toHaveCount(12);
});

test("an example's input goes with its program", async ({ bench, page }) => {
  await bench.choose("queue", "gcd.qm");
  await bench.editor.pressSequentially("# mine");
  await expect(page.getByLabel("Prepared input")).not.toHaveValue("");
  await bench.write("READ\nWRITE");
  await expect(page.getByLabel("Prepared input")).toHaveValue("");
  await expect(page.getByRole("alert")).toContainText("gcd.qm");
});

test("the editor finds and replaces", async ({ bench, page }) => {
  await bench.write("inc A\ninc A");
  await bench.press("Find and replace");
  await page.getByPlaceholder("Find").pressSequentially("inc");
  await page.getByPlaceholder("Replace").pressSequentially("dec");
  await bench.press("replace all");
  await expect(bench.editor).toHaveText("dec Adec A");
});
