// Hack programs that draw and read keys.

import { expect } from "@playwright/test";
import { test } from "./workbench";

test("a page that has not drawn the last frame is sent no other", async ({ bench, page }) => {
  await bench.choose("hack", "total.asm");
  await bench.write(`(AGAIN)\n${"@SCREEN\nM=!M\n".repeat(50)}@AGAIN\n0;JMP`);
  await bench.press("Run");
  await expect(bench.steps).toHaveText(/\d,\d/);
  // The browser is now too busy to draw, and the test counts the frames that reach the page.
  await page.evaluate(() => {
    const { dataset } = document.body;
    dataset.frames = "0";
    JSON.parse = new Proxy(JSON.parse, {
      apply(parse, _, [text]) {
        if (text.includes('"pixels"')) dataset.frames = String(Number(dataset.frames) + 1);
        return parse(text);
      },
    });
    window.requestAnimationFrame = () => 0;
  });
  await page.waitForTimeout(1000);
  expect(Number(await page.locator("body").getAttribute("data-frames"))).toBeLessThanOrEqual(2);
  await page.keyboard.press("Control+Enter");
  await expect(bench.status).toContainText("Paused");
});

test("Hack does not inherit another machine's speed", async ({ bench, page }) => {
  await page.getByLabel("Speed").fill("0");
  await bench.choose("hack", "total.asm");
  await expect(page.locator(".speed .reading")).toHaveText("1M/s");
  await bench.choose("qasm", "primes.qasm");
  await expect(page.locator(".speed .reading")).toHaveText("1/s");
});

test("Escape is a key of a game that runs, and leaves a recorded one whole", async ({ bench, page }) => {
  await bench.choose("hack", "total.asm");
  await bench.write("(WAIT)\n@KBD\nD=M\n@WAIT\nD;JEQ\n(END)\n@END\n0;JMP");
  const screen = page.getByLabel("The machine's screen");
  await bench.press("Run");
  await expect(screen).toBeFocused();
  await expect(bench.steps).toHaveText(/\d,\d/);
  await page.keyboard.down("Escape");
  await expect(bench.value("D")).toHaveText("140");
  await expect(bench.status).toContainText("Halted");
  await page.keyboard.up("Escape");
  const end = await page.getByLabel("Timeline").getAttribute("max");
  await bench.goTo(8);
  await screen.press("Escape");
  await expect(screen).not.toBeFocused();
  await bench.goTo(9);
  await expect(page.getByLabel("Timeline")).toHaveAttribute("max", end ?? "");
});
