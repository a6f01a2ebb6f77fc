// Files and folders that are opened or dropped, and the scripts of Nand to Tetris among them.

import { join } from "node:path";
import { expect } from "@playwright/test";
import { folderOf, share, stored, test } from "./workbench";

const COPY = "@R0\nD=M\n@R1\nM=D\n(END)\n@END\n0;JMP";
const COPY_IMAGE = [0, 0xfc10, 1, 0xe308, 4, 0xea87]
  .map((word) => `${word.toString(2).padStart(16, "0")}\r\n`)
  .join("");
const SCRIPT = {
  "Copy.tst":
    "load Copy.hack, compare-to Copy.cmp, output-list RAM[1]%D1.6.1;\nset RAM[0] 0, repeat 9 { ticktock; } output;\nset PC 0, set RAM[0] 5, repeat 9 { ticktock; } output;",
  "Copy.cmp": "| RAM[1] |\n|      0 |\n|      5 |\n",
};

test("a Hack script and its .cmp become the tests of the open program", async ({ bench, page }) => {
  await bench.choose("hack", "total.asm");
  await bench.write("@R1\nM=0\n(END)\n@END\n0;JMP");
  await bench.openFiles({ "Copy.tst": SCRIPT["Copy.tst"] });
  await expect(page.getByRole("alert")).toContainText("Copy.cmp");
  await bench.openFiles({ "Copy.cmp": SCRIPT["Copy.cmp"] });
  await bench.press("Test");
  await expect(page.locator(".test .failure")).toContainText("row 3, column RAM[1]: expected 5, got 0");
  await bench.press("Debug Copy");
  await expect(bench.value("RAM[0]")).toHaveText("5");
  await bench.write("@R0\nD=M\n@R1\nM=D\n(END)\n@END\n0;JMP");
  await page.reload();
  await bench.press("Test");
  await expect(page.locator(".score")).toHaveText("1 of 1 test passed");
});

test("a script is shared without its program, in format 2", async ({ bench, page, url }) => {
  const folder = folderOf("copy", { ...SCRIPT, "Copy.asm": "// the solution" });
  for (const link of [share(join(folder, "Copy.tst"), "--url", url), url + stored("2/script-link.txt")]) {
    await page.goto(link);
    await expect(page).toHaveTitle(/Copy\.asm/);
    await expect(bench.editor).not.toContainText("the solution");
    await bench.press("Test");
    await expect(page.locator(".verdict")).toHaveText("wrong answer");
    await bench.choose("qasm", "primes.qasm");
  }
});

test("three files that are opened at once are all kept, without an edit", async ({ bench, page }) => {
  await bench.openFiles({ "a.qm": "PUSH 1", "b.lmc": "HLT", "c.qasm": "inc A", "notes.pdf": "%PDF" });
  await expect(bench.notice).toContainText("Not opened, as no program: notes.pdf.");
  await page.reload();
  await expect(bench.drafts).toHaveCount(3);
  expect((await bench.drafts.allTextContents()).map((it) => it.split(",")[0]).sort()).toEqual([
    "a.qm",
    "b.lmc",
    "c.qasm",
  ]);
});

test("a script takes only its own .cmp, and leaves the open draft as it is", async ({ bench, page }) => {
  await bench.openFiles({ "mine.asm": COPY });
  await expect(page).toHaveTitle(/mine\.asm/);
  await bench.openFiles({ "Copy.tst": SCRIPT["Copy.tst"], "Other.cmp": SCRIPT["Copy.cmp"] });
  await expect(bench.notice).toContainText("Open Copy.cmp too.");
  await expect(bench.notice).toContainText("Open Other.tst too.");
  await expect(page.getByRole("tab", { name: "Exercise" })).toHaveCount(0);
  await bench.openFiles({ "Copy (1).cmp": SCRIPT["Copy.cmp"] });
  await expect(bench.notice).toContainText("with a copy of mine.asm");
  await expect(bench.drafts).toHaveText([/^Exercise: Copy/, /^mine\.asm/]);
});

test("a .hack file runs, and is tested", async ({ bench, page, url }) => {
  await bench.openFiles({ "Copy.hack": COPY_IMAGE });
  await expect(page).toHaveTitle(/Copy\.hack/);
  await bench.press("Run");
  await expect(bench.status).toContainText("Halted after");
  await page.goto(url + stored("2/script-link.txt"));
  await expect(page).toHaveTitle(/Copy\.asm/);
  await bench.openFiles({ "Copy.hack": COPY_IMAGE });
  await expect(page).toHaveTitle(/Copy\.hack/);
  await bench.press("Test");
  await expect(page.locator(".score")).toHaveText("1 of 1 test passed");
  await bench.press("Debug Copy");
  await expect(bench.status).toContainText("The test Copy passes.");
});

test("a dropped project becomes its tests and its programs @chromium", async ({ bench, page, context }) => {
  // The server's page reads it as Firefox does, and as any browser does over plain HTTP.
  if (test.info().project.name === "server")
    await page.evaluate(() => Reflect.deleteProperty(DataTransferItem.prototype, "getAsFileSystemHandle"));
  const folder = folderOf("04", {
    "copy/Copy.asm": COPY,
    "copy/Copy.tst": SCRIPT["Copy.tst"],
    "copy/Copy.cmp": SCRIPT["Copy.cmp"],
    "copy/Copy.hack": COPY_IMAGE,
    "copy/Copy.out": SCRIPT["Copy.cmp"],
    "fill/Fill.asm": "@SCREEN\nM=-1",
    "fill/Fill.tst": "load Fill.asm;\nrepeat { ticktock; }",
    "fill/notes.txt": "Ask about the second part.",
  });
  const browser = await context.newCDPSession(page);
  const data = { items: [], files: [folder], dragOperationsMask: 1 };
  const drop = async () => {
    for (const type of ["dragEnter", "dragOver", "drop"] as const) {
      await browser.send("Input.dispatchDragEvent", { type, x: 300, y: 300, data });
    }
  };
  await drop();
  await expect(bench.notice).toContainText("Fill.tst compares no output");
  await expect(bench.notice).toContainText("Not opened, as no program: Copy.out, notes.txt.");
  await expect(bench.drafts).toHaveText([/^Fill\.asm/, /^Exercise: Copy/]);
  await bench.press("Test");
  await expect(page.locator(".score")).toHaveText("1 of 1 test passed");

  folderOf("04", { "copy/Copy.asm": COPY.replace("M=D", "M=0") });
  await drop();
  await expect(bench.editor).toContainText("M=0");
  await expect(bench.notice).toContainText("Copy.asm was opened, and not Copy.hack.");
  await bench.press("Test");
  await expect(page.locator(".score")).toHaveText("0 of 1 test passed");
});

test("a description opens with the file that it extends", async ({ bench }) => {
  await bench.openFiles({
    "base.toml": stored("3/problem/machines/base.toml"),
    "own.toml": stored("3/problem/own.toml"),
    "a.lmc": "LDA n\nMUL n\nNEG\nOUT\nHLT\nn DAT 3",
  });
  await expect(bench.editor).toContainText("MUL n");
  await bench.press("Run");
  await expect(bench.output).toHaveText("-9");
});
