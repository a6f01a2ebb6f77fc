// What `cogbox share` makes, as a student meets it.

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import AxeBuilder from "@axe-core/playwright";
import { expect } from "@playwright/test";
import { COGBOX, folderOf, share, stored, test } from "./workbench";

const DIGIT_SUM = "../examples/problems/digit-sum";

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
  expect(await bench.download()).toEqual({ name: "digit-sum.qm", text: solution });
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

test("an exercise of format 2 opens whole, and damaged tests are refused", async ({ bench, page, url }) => {
  await page.goto(url + stored("2/exercise-link.txt"));
  await expect(page.getByRole("heading", { name: "Doubling" })).toBeVisible();
  await bench.press("Test");
  await expect(page.locator(".verdict")).toHaveText(["wrong answer", "accepted", "accepted", "step limit"]);

  const json = Buffer.from(stored("2/exercise-link.txt").replace("#share=", ""), "base64url").toString();
  await page.goto(`${url}#share=${Buffer.from(json.replace('"maxOutput"', '"other"')).toString("base64url")}`);
  await expect(page.locator(".exercise .failure")).toContainText("the tests are damaged");
});

test("a draft of format 2 opens whole", async ({ bench, page }) => {
  await page.evaluate((json) => localStorage.setItem("cogbox.draft.kept", json), stored("2/draft.json"));
  await page.evaluate(() => sessionStorage.clear());
  await page.reload();
  await bench.press("Run");
  await expect(bench.status).toContainText("Line 3 is next. It is at a breakpoint.");
  await bench.press("Run");
  await expect(bench.output).toHaveText("49");
});

test("the tests run on the teacher's machine, whatever a student adds to it", async ({ bench, page, url }) => {
  const problem = 'machine = "lmc"\ntests = [{ input = "7", answer = "49" }]';
  await page.goto(share(folderOf("square", { "problem.toml": problem }), "--url", url));
  await expect(page.locator(".test")).toHaveCount(1);
  await bench.write("INP\nSTA n\nMUL n\nOUT\nHLT\nn DAT");
  await bench.press("Machine description");
  await bench.write(
    'version = 1\nname = "lmc"\nextends = "lmc"\n[[instructions]]\nsyntax = "MUL {cell:address}"\nencoding = "4{cell}"\neffect = "ACC = ACC * MEM[cell]"',
  );
  await page.reload();
  await expect(bench.status).toContainText("Ready");
  await bench.press("Test");
  await expect(page.locator(".exercise .failure")).toContainText("The tests cannot run: line 3");
  await expect(page.locator(".verdict")).toHaveCount(0);
  await expect(page.getByText("You have changed the machine.")).toBeVisible();
  await bench.press("Go back to it");
  await expect(bench.status).toContainText("Error (line 3)");
});

test("a test that halts and fails is not green in the debugger", async ({ bench, page, url }) => {
  const problem = 'machine = "qasm"\ntests = [{ name = "t", call = "Twice", set = { A = 4 }, expect = { A = 8 } }]';
  await page.goto(share(folderOf("call", { "problem.toml": problem }), "--url", url));
  await expect(page.locator(".test")).toHaveCount(1);
  await bench.write("function Twice\ninc A\nreturn");
  await bench.press("Debug t");
  await expect(page.locator(".status.error")).toContainText("Test failed The test t fails");
  await bench.press("Reset");
  await expect(bench.steps).toHaveText("0");
  await bench.press("Run");
  await expect(page.locator(".status.error")).toContainText("Test failed");
  await bench.write("function Twice\nadd A A A\nreturn");
  await bench.press("Run");
  await expect(page.locator(".status.halted")).toContainText("The test t passes.");
});

test("a statement shows its picture files, and a large picture that is written into it", async ({ page, url }) => {
  const picture = (width: number) =>
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="9"><!--${"-.".repeat(30_000)}--></svg>`;
  const written = `data:image/svg+xml;base64,${Buffer.from(picture(30)).toString("base64")}`;
  const folder = folderOf("drawn", {
    "problem.toml": 'machine = "lmc"\ntests = [{ answer = "1" }]',
    "statement.md": `## Lab 1\n\n**See** ![a](figures/flow%20chart.svg) ![b][ref] ![c](${written})\n\n[ref]: b.svg`,
    "figures/flow chart.svg": picture(10),
    "b.svg": picture(20),
  });
  await page.goto(share(folder, "--url", url));
  const widths = () =>
    page.locator(".statement img").evaluateAll((all) => all.map((it) => (it as HTMLImageElement).naturalWidth));
  await expect.poll(widths).toEqual([10, 20, 30]);
  await expect(page.getByRole("heading", { name: "Lab 1" })).toHaveText(["Lab 1"]);
  await expect(page.locator(".statement strong")).toHaveText("See");
  await page.reload();
  await expect.poll(widths).toEqual([10, 20, 30]);
});

test("an exercise of format 3 opens whole, with the files that its machine extends", async ({ bench, page, url }) => {
  await page.goto(url + stored("3/exercise-link.txt"));
  await expect(page.locator(".statement img")).toHaveJSProperty("naturalWidth", 8);
  await bench.write("INP\nSTA n\nMUL n\nNEG\nOUT\nHLT\nn DAT");
  await page.reload();
  await bench.press("Test");
  await expect(page.locator(".score")).toHaveText("1 of 1 test passed");
});

test("a statement's formulas and entities keep their signs", async ({ page, url }) => {
  const folder = folderOf("sums", {
    "problem.toml": 'machine = "lmc"\ntests = [{ answer = "1" }]',
    "statement.md": "Find $a*b*c$ &le; 9 &lt;b&gt; for $5 or *$6*.\n\n$$\nx_1 \\\\ y_1\n$$",
  });
  await page.goto(share(folder, "--url", url));
  await expect(page.locator(".statement p")).toHaveText(["Find $a*b*c$ ≤ 9 <b> for $5 or $6.", "$$ x_1 \\\\ y_1 $$"]);
});
