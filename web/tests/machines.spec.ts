import { spawnSync } from "node:child_process";
import AxeBuilder from "@axe-core/playwright";
import { expect } from "@playwright/test";
import { COGBOX, test } from "./workbench";

/** For each machine: an example, its input, and the drawing that it should have. */
const TOURS = [
  { machine: "qasm", example: "quicksort.qasm", input: "31\n4\n15", drawing: ".region.memory .cells" },
  { machine: "queue", example: "gcd.qm", input: "84 60", drawing: ".region.queue" },
  { machine: "qc32", example: "factorial.qc", input: "6", drawing: ".instruction.current .field" },
  { machine: "turing", example: "product.tl", input: "6\n7", drawing: ".grid .value.current" },
  { machine: "simpletron", example: "average.sml", input: "10 20 45 0", drawing: ".grid .value.current" },
  { machine: "neumann", example: "hanoi.vn", input: "2", drawing: ".instruction.first .origin" },
  { machine: "lmc", example: "times.lmc", input: "7", drawing: ".grid .value.current" },
  { machine: "marie", example: "square.mas", input: "7", drawing: ".instruction.current" },
  { machine: "uvsim", example: "power.txt", input: "2\n5", drawing: ".grid .value.current" },
];

for (const { machine, example, input, drawing } of TOURS) {
  test(`${machine} runs as on the command line, and steps both ways`, async ({ bench, page }) => {
    const expected = spawnSync(COGBOX, ["run", `../examples/${machine}/${example}`, "--stats"], {
      input: `${input}\n`,
    });
    const steps = String(expected.stderr).match(/([\d,]+) steps/)?.[1] ?? "";
    expect(expected.status).toBe(0);

    await bench.choose(machine, example);
    await page.getByLabel("Prepared input").fill("");
    await bench.press("Run");
    for (const line of input.split("\n")) {
      await expect(bench.status).toContainText("Waiting for input");
      await bench.type(line);
    }
    if (machine === "qasm") await bench.press("End input");
    await expect(bench.status).toContainText("Halted");
    await expect(bench.steps).toHaveText(steps);
    expect(await bench.printed()).toBe(String(expected.stdout));
    await expect(page.locator(drawing).first()).toBeVisible();

    await bench.press("Reverse");
    await expect(bench.steps).toHaveText("0");
    await expect(bench.output).toHaveText("");
    // Which cells are drawn depends on where a long memory has scrolled to, so this takes those near the start.
    const picture = async () => (await page.locator(".machine .value").allTextContents()).slice(0, 16);
    const start = await picture();
    for (let press = 0; press < 5; press += 1) await bench.press("Step");
    await expect.poll(picture).not.toEqual(start);
    for (let press = 0; press < 5; press += 1) await bench.press("Back");
    await expect(bench.steps).toHaveText("0");
    expect(await picture()).toEqual(start);
  });
}

for (const colorScheme of ["light", "dark"] as const) {
  test(`the ${colorScheme} theme passes the accessibility rules, and fits a tablet @chromium`, async ({
    bench,
    page,
  }) => {
    await page.emulateMedia({ colorScheme });
    await page.reload();
    for (const { machine, example } of TOURS) {
      await bench.choose(machine, example);
      await bench.press("Run");
      await expect(bench.status).toContainText("Halted");
      await bench.goTo(5);
      expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);
    }
    await page.setViewportSize({ width: 768, height: 1024 });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(768);
  });
}
