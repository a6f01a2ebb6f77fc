// Phones, zoomed pages, projectors and forced colours.

import AxeBuilder from "@axe-core/playwright";
import { expect } from "@playwright/test";
import { test } from "./workbench";

const SMALL = { "a phone": { width: 390, height: 844 }, "200% zoom": { width: 640, height: 360 } };

for (const [name, size] of Object.entries(SMALL)) {
  test(`on ${name} no cell is cut, no tabs overlap, and the controls stay`, async ({ bench, page }) => {
    await page.setViewportSize(size);
    await bench.choose("simpletron", "average.sml");
    await bench.value("memory[0]").scrollIntoViewIfNeeded();
    await page.mouse.wheel(0, 5000);
    await expect(page.getByRole("button", { name: "Step", exact: true })).toBeInViewport({ ratio: 1 });
    const cut = (all: Element[]) => all.filter((it) => it.scrollWidth > it.clientWidth).map((it) => it.textContent);
    await expect.poll(() => page.locator("html, .value, [role=tab], .card-head").evaluateAll(cut)).toEqual([]);
    expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);
  });
}

test("panes are resized by pointer and by keyboard, and stay so", async ({ bench, page }) => {
  const width = async () => (await page.locator(".source").boundingBox())?.width ?? 0;
  const handle = page.getByRole("separator", { name: "Width of the editor" });
  await handle.hover();
  await page.mouse.down();
  await page.mouse.move(400, 300);
  await page.mouse.up();
  await expect.poll(width).toBeLessThan(400);
  await handle.press("ArrowRight");
  await page.reload();
  await expect(bench.status).toContainText("Ready");
  expect(await width()).toBeGreaterThan(400);
  expect(await width()).toBeLessThan(450);
});

test("large type enlarges the code and the values, and still fits a projector", async ({ bench, page }) => {
  await bench.press("Larger type");
  await bench.press("Larger type");
  await expect(bench.editor).toHaveCSS("font-size", "19.5px");
  await expect(bench.value("N")).toHaveCSS("font-size", "19.5px");
  await expect(bench.value("N")).toBeInViewport();
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(1280);
});

test("the marks stay in forced colours @chromium", async ({ bench, page }) => {
  await page.emulateMedia({ forcedColors: "active" });
  await bench.press("Step");
  await expect(page.locator(".current-line")).toHaveCSS("outline-style", "solid");
  const background = (name: string) => bench.value(name).evaluate((it) => getComputedStyle(it).backgroundColor);
  await expect(bench.value("N")).toHaveClass(/written/);
  expect(await background("N")).not.toBe(await background("P"));
});

test("the other tabs and the dialogs pass the accessibility rules @chromium", async ({ bench, page }) => {
  const check = async () => expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);
  await bench.press("Step");
  await bench.value("N").click();
  await bench.press("Watch it");
  await bench.write("wrtie A\njump Nowhere");
  await expect(bench.status).toContainText("Error");
  await check();
  for (const tab of ["Reference", "Growth", "Settings"]) {
    await bench.tab(tab);
    await check();
  }
  for (const dialog of ["Help", "Share", "Earlier work"]) {
    await bench.press(dialog);
    await check();
    await bench.press("Close");
  }
});

for (const width of [360, 390]) {
  test(`at ${width} px, every size of type leaves each part usable`, async ({ bench, page }) => {
    await page.setViewportSize({ width, height: 740 });
    await bench.choose("marie", "sum.mas");
    await page.getByLabel("Prepared input").fill("");
    await bench.press("Run");
    await expect(bench.status).toContainText("Waiting for input");
    const cut = (all: Element[]) => all.filter((it) => it.scrollWidth > it.clientWidth).map((it) => it.textContent);
    const room = (it: Element) => it.clientWidth - (it.querySelector(".label")?.clientWidth ?? 0);
    for (const next of ["Larger type", "Larger type", "Normal type"]) {
      expect((await page.getByLabel("Timeline").boundingBox())?.width).toBeGreaterThan(100);
      expect((await bench.output.boundingBox())?.height).toBeGreaterThan(60);
      await expect.poll(() => page.locator("html, .instruction code").evaluateAll(cut)).toEqual([]);
      for (const button of await page.locator(".buttons button").all())
        expect(await button.evaluate(room)).toBeGreaterThan(8);
      await bench.value("AC").click();
      await expect(page.getByRole("region", { name: "Selected value" })).toBeInViewport({ ratio: 0.99 });
      await bench.press("Close the selected value");
      await bench.press(next);
    }
  });
}
