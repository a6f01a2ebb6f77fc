// Machines that are described in a file: the shipped ones, and a user's own.

import AxeBuilder from "@axe-core/playwright";
import { expect } from "@playwright/test";
import { test, Workbench } from "./workbench";

const VARIANT = `version = 1
name = "lmc-mul"
title = "LMC with <b>MUL</b>"
extends = "lmc"

[[instructions]]
syntax = "MUL {cell:address}"
encoding = "4{cell}"
effect = "ACC = ACC * MEM[cell]"
help = "Multiplies."
`;
const SQUARE = "LDA n\nMUL n\nOUT\nHLT\nn DAT 7";

test("labels with signs in them, and a string over lines, are coloured as they are read", async ({ bench, page }) => {
  await bench.choose("lc3", "count.asm");
  await bench.write(".ORIG x3000\nDONE? BR IT'S ; it's\nIT'S HALT\n.STRINGZ \"one\nADD ; two\"\n.END");
  await expect(page.locator(".tok-keyword")).toHaveText([".ORIG", "BR", "HALT", ".STRINGZ", ".END"]);
  await expect(page.locator(".tok-comment")).toHaveText(["; it's"]);
});

test("the LC-3 is shown in hexadecimal, and goes to a label or an address", async ({ bench, page }) => {
  await bench.choose("lc3", "count.asm");
  await bench.write(".ORIG x3000\nLD R1, VALUE\nBRnp DONE\nDONE HALT\nVALUE .FILL #-2\n.END");
  await expect(page.locator(".tok-keyword")).toHaveText([".ORIG", "LD", "BRnp", "HALT", ".FILL", ".END"]);
  await bench.press("Step");
  await expect(bench.value("R1")).toHaveText("xFFFE");
  await expect(page.locator(".instruction.current .address")).toHaveText("x3001");
  const selected = page.getByRole("region", { name: "Selected value" });
  for (const [text, shown] of Object.entries({ x4000: "x4000", VALUE: "-2" })) {
    await page.getByLabel("Address or name").fill(text);
    await bench.press("Go to");
    await expect(selected).toContainText(shown);
  }
  expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);
});

test("the LC-3 takes a key without Enter, and without an echo", async ({ bench, page }) => {
  await bench.choose("lc3", "count.asm");
  await bench.write(".ORIG x3000\nGETC\nADD R0, R0, #1\nOUT\nGETC\nOUT\nHALT\n.END");
  await bench.press("Run");
  await expect(page.getByLabel("Input for the program")).toBeFocused();
  await page.keyboard.type("ax");
  await expect(bench.status).toContainText("Halted");
  await expect(bench.output).toHaveText("bx");
});

test("Hack's screen takes keys, and follows the timeline in both directions", async ({ bench, page }) => {
  await bench.choose("hack", "total.asm");
  await bench.write("(WAIT)\n@KBD\nD=M\n@WAIT\nD;JEQ\n@SCREEN\nM=-1\n(END)\n@END\n0;JMP");
  const screen = page.getByLabel("The machine's screen");
  const isBlack = () =>
    screen.evaluate((it: HTMLCanvasElement) => (it.getContext("2d")?.getImageData(15, 0, 1, 1).data[0] ?? 255) < 128);
  await bench.press("Run");
  await expect(screen).toBeFocused();
  expect(await isBlack()).toBe(false);
  await page.keyboard.down("ArrowLeft");
  await expect(bench.status).toContainText("Halted");
  await page.keyboard.up("ArrowLeft");
  await expect(bench.value("D")).toHaveText("130");
  expect(await isBlack()).toBe(true);
  const last = Number(await page.getByLabel("Timeline").getAttribute("max"));
  await bench.goTo(1);
  expect(await isBlack()).toBe(false);
  await bench.goTo(last);
  expect(await isBlack()).toBe(true);
  expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);
});

test("Hack's symbols are completed", async ({ bench, page }) => {
  await bench.choose("hack", "total.asm");
  await bench.write("@");
  await page.keyboard.type("SC");
  await expect(page.getByRole("option", { name: "SCREEN", exact: true })).toBeVisible();
});

test("a description is edited with its diagnostics, and travels in a draft and a link", async ({
  bench,
  page,
  browser,
}) => {
  await bench.choose("lmc", "times.lmc");
  await bench.write(SQUARE);
  await expect(bench.status).toContainText("Error (line 2)");
  await bench.press("Machine description");
  await bench.write(VARIANT.replace("ACC * MEM", "ACX * MEM"));
  await expect(bench.status).toContainText("Error (machine, line 9)");
  await expect(page.locator(".cm-lintRange-error:visible")).toHaveText("ACX");
  await bench.write(VARIANT);
  await expect(bench.status).toContainText("Ready");

  await page.reload();
  await expect(page.locator(".tok-keyword", { hasText: "MUL" })).toBeVisible();
  await bench.press("Share");
  const other = new Workbench(await browser.newPage());
  await other.page.goto(await page.getByLabel("Share link").inputValue());
  await other.press("Run");
  await expect(other.output).toHaveText("49");
  await other.tab("Reference");
  await expect(other.page.locator(".reference")).toContainText("LMC with <b>MUL</b>");
  await other.page.close();
});

test("a description opens from a file, with a program or before one", async ({ bench }) => {
  for (const batches of [
    [{ "mul.toml": VARIANT, "square.lmc": SQUARE }],
    [{ "mul.toml": VARIANT }, { "square.lmc": SQUARE }],
  ]) {
    await bench.choose("qasm", "primes.qasm");
    for (const files of batches) {
      await bench.openFiles(files);
      await expect(bench.page.getByLabel("Machine", { exact: true }).first()).toContainText("LMC with");
    }
    await expect(bench.editor).toContainText("MUL n");
    await bench.press("Run");
    await expect(bench.output).toHaveText("49");
  }
});
