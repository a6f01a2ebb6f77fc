// What `cogbox share` makes, as a student meets it.

import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import AxeBuilder from "@axe-core/playwright";
import { expect } from "@playwright/test";
import { COGBOX, SINGLE_FILE, test } from "./workbench";

const DIGIT_SUM = "../examples/problems/digit-sum";
const stored = (name: string) => readFileSync(new URL(`../../tests/stored/2/${name}`, import.meta.url), "utf8").trim();
const share = (...options: string[]) =>
  execFileSync(COGBOX, ["share", ...options], { encoding: "utf8", stdio: "pipe" }).trim();

function folderOf(name: string, files: Record<string, string>): string {
  const folder = test.info().outputPath(name);
  mkdirSync(folder, { recursive: true });
  for (const [file, text] of Object.entries(files)) writeFileSync(join(folder, file), text);
  return folder;
}

test("a student reads, tests, mends and hands in, and the work is kept", async ({ bench, page, url }) => {
  const link = share(DIGIT_SUM, "--url", url);
  await page.goto(link);
  await expect(page.getByRole("heading", { name: "Digit sum" })).toBeVisible();
  await expect(page.getByText("Your teacher has 1 more test.")).toBeVisible();
  await bench.press("Test");
  await expect(page.locator(".score")).toHaveText("1 of 2 tests passed");
  await expect(page.locator(".test.failed .verdict")).toHaveText("wrong answer");
  await expect(page.locator(".test.failed pre")).toHaveText(["47", "11", "47"]);
  expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);

  const solution = readFileSync(`${DIGIT_SUM}/submissions/loop.qm`, "utf8");
  await bench.write(solution);
  await page.goto(share("../examples/problems/sort", "--url", url));
  await expect(page.getByRole("heading", { name: "Sorting" })).toBeVisible();
  await page.goto(link);
  await bench.press("Test");
  await expect(page.locator(".score")).toHaveText("2 of 2 tests passed");
  const download = page.waitForEvent("download");
  await bench.press("Download");
  expect((await download).suggestedFilename()).toBe("digit-sum.qm");
  expect(readFileSync(await (await download).path(), "utf8")).toBe(solution);
});

test("a failed test opens at the step that writes the first wrong output", async ({ bench, page, url }) => {
  const problem = 'machine = "lc3"\ntests = [{ name = "greeting", answer = "ab cde" }]';
  await page.goto(share(folderOf("p", { "problem.toml": problem }), "--url", url));
  await expect(page.locator(".test")).toHaveCount(1);
  await bench.write(
    '.ORIG x3000\nLEA R0, A\nPUTS\nLD R0, B\nOUT ; wrong\nOUT\nHALT\nA .STRINGZ "ab c"\nB .FILL x78\n.END',
  );
  await bench.press("Test");
  await expect(page.locator(".test .failure")).toContainText("expected cde, got cxx");
  await bench.press("Debug greeting");
  await expect(page.locator(".current-line")).toHaveText("OUT ; wrong");
  await expect(bench.status).toContainText("It writes the first wrong output");
  await expect(bench.output).toHaveText("ab c");
  await bench.press("Leave the test");
  await expect(bench.steps).toHaveText("0");
});

test("the verdicts are the judge's, under every rule of a problem", async ({ bench, page, url }) => {
  const problem = "../tests/stored/1/problem";
  const verdicts = new Set<string>();
  await page.goto(share(problem, "--url", url));
  await expect(page.locator(".test")).toHaveCount(1);
  for (const name of ["right", "forbidden", "greedy", "partly"]) {
    const file = `${problem}/submissions/${name}.qasm`;
    const judged = spawnSync(COGBOX, ["judge", problem, file, "--test", "sample", "--format", "json"]);
    const [, verdict = ""] = /"verdict":"(\w+)"/.exec(String(judged.stdout)) ?? [];
    verdicts.add(verdict);
    await bench.write(readFileSync(file, "utf8"));
    await bench.press("Test");
    await expect(page.locator(".score")).toHaveText(/passed\s*$/);
    await expect(page.locator(".verdict")).toHaveText(verdict.replace("_", " "));
  }
  expect(verdicts.size).toBeGreaterThan(1);
});

test("a handout has the teacher's own machine, and a statement stays text", async ({ bench, page }) => {
  test.skip(test.info().project.name !== "file", "a handout is a single file");
  const statement = [
    "# Square <i>it</i>",
    "</script><script>document.title = 'taken'</script>",
    "<img src=x onerror=alert(1)> [run](javascript:alert(1)) ![picture](http://lab.test/p.png) **bold**",
  ].join("\n\n");
  const folder = folderOf("square", {
    "problem.toml": 'machine = "mul.toml"\nstarter = "square.lmc"\ntests = [{ input = "7", answer = "49" }]',
    "mul.toml":
      'version = 1\nname = "mul"\nextends = "lmc"\n[[instructions]]\nsyntax = "MUL {cell:address}"\nencoding = "4{cell}"\neffect = "ACC = ACC * MEM[cell]"',
    "square.lmc": "INP\nHLT",
    "statement.md": statement,
  });
  const handout = test.info().outputPath("handout.html");
  share(folder, "--page", fileURLToPath(SINGLE_FILE), "-o", handout);
  await page.goto(pathToFileURL(handout).href);
  await expect(page.locator(".exercise .title")).toHaveText("Square <i>it</i>");
  await expect(page.locator(".statement")).toContainText("<script>document.title = 'taken'</script>");
  await expect(page.locator(".statement strong")).toHaveText("bold");
  await expect(page.locator(".statement :is(script, img, a:not([href^='http']))")).toHaveCount(0);
  await bench.write("INP\nSTA n\nMUL n\nOUT\nHLT\nn DAT");
  await page.reload();
  await bench.press("Test");
  await expect(page.locator(".score")).toHaveText("1 of 1 test passed");
});

test("an exercise of format 2 opens whole, and damaged tests are refused", async ({ bench, page, url }) => {
  await page.goto(url + stored("exercise-link.txt"));
  await expect(page.getByRole("heading", { name: "Doubling" })).toBeVisible();
  await bench.press("Test");
  await expect(page.locator(".verdict")).toHaveText(["wrong answer", "accepted", "accepted", "step limit"]);

  const json = Buffer.from(stored("exercise-link.txt").replace("#share=", ""), "base64url").toString();
  await page.goto(`${url}#share=${Buffer.from(json.replace('"maxOutput"', '"other"')).toString("base64url")}`);
  await expect(page.getByRole("alert")).toContainText("the tests are damaged");
});

test("a draft of format 2 opens whole", async ({ bench, page }) => {
  await page.evaluate((json) => localStorage.setItem("cogbox.draft.kept", json), stored("draft.json"));
  await page.evaluate(() => sessionStorage.clear());
  await page.reload();
  await bench.press("Run");
  await expect(bench.status).toContainText("Line 3 is next. It is at a breakpoint.");
  await bench.press("Run");
  await expect(bench.output).toHaveText("49");
});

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
  for (const link of [share(join(folder, "Copy.tst"), "--url", url), url + stored("script-link.txt")]) {
    await page.goto(link);
    await expect(page).toHaveTitle(/Copy\.asm/);
    await expect(bench.editor).not.toContainText("the solution");
    await bench.press("Test");
    await expect(page.locator(".verdict")).toHaveText("wrong answer");
    await bench.choose("qasm", "primes.qasm");
  }
});
