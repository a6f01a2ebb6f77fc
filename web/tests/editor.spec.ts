// The keys of the editor.

import { expect } from "@playwright/test";
import { test } from "./workbench";

test("Enter and Tab after a label take no completion, until one is chosen", async ({ bench, page }) => {
  await bench.choose("lc3", "count.asm");
  await bench.write(";\n");
  for (const [word, keys] of [
    ["END", ["Enter"]],
    ["A", ["Tab", "Enter"]],
    ["HAL", ["ArrowDown", "Enter"]],
  ] as const) {
    await page.keyboard.type(word);
    await expect(page.locator(".cm-tooltip-autocomplete:not(.cm-tooltip-autocomplete-disabled)")).toBeVisible();
    // The list takes no key in its first moments.
    await page.waitForTimeout(200);
    for (const key of keys) await page.keyboard.press(key);
  }
  expect(await bench.lines.allTextContents()).toEqual([";", "END", "A\t", "HALT"]);
});

test("Tab indents, and leaves the editor after Escape", async ({ bench, page }) => {
  await bench.write("inc A\ninc B");
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.press("Tab");
  expect(await bench.lines.allTextContents()).toEqual(["\tinc A", "\tinc B"]);
  await page.keyboard.press("Shift+Tab");
  await page.keyboard.press("Escape");
  await page.keyboard.press("Tab");
  await expect(bench.editor).not.toBeFocused();
  expect(await bench.lines.allTextContents()).toEqual(["inc A", "inc B"]);
});

test("a breakpoint goes with its line, and stays while the line is retyped", async ({ bench, page }) => {
  await bench.write("inc A\ninc B\ninc C\ninc D");
  await bench.toggleBreakpoint(2);
  await bench.toggleBreakpoint(4);
  await bench.lines.nth(1).click();
  await page.keyboard.press("Shift+Home");
  await page.keyboard.insertText("dec B");
  expect(await bench.breakpoints()).toEqual([2, 4]);
  await page.keyboard.press("Home");
  await page.keyboard.press("Shift+ArrowDown");
  await page.keyboard.press("Delete");
  await expect.poll(() => bench.breakpoints()).toEqual([3]);
  await page.keyboard.press("ControlOrMeta+End");
  for (const _ of "\ninc D") await page.keyboard.press("Backspace");
  await expect(bench.lines).toHaveText(["inc A", "inc C"]);
  expect(await bench.breakpoints()).toEqual([]);
});

test("F9 works after a click on Step", async ({ bench, page }) => {
  await bench.write("inc A\ninc B\ninc C");
  await bench.press("Step");
  await page.keyboard.press("F9");
  await expect.poll(() => bench.breakpoints()).toEqual([3]);
  await page.reload();
  await bench.press("Step");
  await expect(bench.steps).toHaveText("1");
  await page.keyboard.press("F9");
  await expect.poll(() => bench.breakpoints()).toEqual([2, 3]);
});
