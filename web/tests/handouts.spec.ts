// The single file with an exercise in it.

import { expect } from "@playwright/test";
import { folderOf, handout, test } from "./workbench";

const problem = (title: string, answer: number) =>
  folderOf(title, {
    "problem.toml": `machine = "lmc"\nstarter = "mult.lmc"\ntests = [{ answer = "${answer}" }]`,
    "mult.lmc": "HLT",
    "statement.md": `# ${title}\nPrint ${answer}.`,
  });

test("a handout has the teacher's own machine, and a statement stays text", async ({ bench, page }) => {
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
  await page.goto(handout(folder, "handout.html"));
  await expect(page.locator(".exercise .title")).toHaveText("Square <i>it</i>");
  await expect(page.locator(".statement")).toContainText("<script>document.title = 'taken'</script>");
  await expect(page.locator(".statement strong")).toHaveText("bold");
  await expect(page.locator(".statement :is(script, img, a:not([href^='http']))")).toHaveCount(0);
  await bench.write("INP\nSTA n\nMUL n\nOUT\nHLT\nn DAT");
  await page.reload();
  await bench.press("Test");
  await expect(page.locator(".score")).toHaveText("1 of 1 test passed");
});

test("a reload keeps the student's settings and description", async ({ bench, page }) => {
  await page.goto(handout(problem("One", 1), "one.html"));
  await bench.press("Machine description");
  await bench.press("Start a short variant");
  await bench.tab("Settings");
  await page.getByLabel("Most steps").fill("77");
  await page.reload();
  await bench.tab("Settings");
  await expect(page.getByLabel("Most steps")).toHaveValue("77");
  await bench.press("Machine description");
  await expect(bench.editor).toContainText('name = "my-lmc"');
});

test("a new handout at the old address opens, and last week's work stays a draft", async ({ bench, page }) => {
  await page.goto(handout(problem("One", 1), "week.html"));
  await bench.write("// last week");
  handout(problem("Two", 2), "week.html");
  await page.reload();
  await expect(page.locator(".exercise .title")).toHaveText("Two");
  await expect(bench.editor).toHaveText("HLT");
  await page.getByLabel("Examples and drafts").selectOption({ index: 1 });
  await expect(bench.editor).toHaveText("// last week");
});

test("a second copy has the work, or says how to bring it", async ({ bench, page, browserName }) => {
  await page.goto(handout(problem("One", 1), "double.html"));
  await bench.write("// mine");
  const saved = (await bench.download()).text;
  await page.goto(handout(problem("One", 1), "double (1).html"));
  if (browserName === "firefox") {
    await expect(bench.editor).toHaveText("HLT");
    await expect(bench.notice).toContainText("Firefox keeps the work with that copy");
    await bench.openFiles({ "mult (1).lmc": saved });
  }
  await expect(bench.editor).toHaveText("// mine");
  await expect(page.locator(".exercise .title")).toHaveText("One");
  await expect(bench.notice).toHaveCount(0);
});

test("a downloaded program goes back into its exercise, under any name that a copy gets", async ({ bench, page }) => {
  await page.goto(handout(problem("One", 1), "one.html"));
  for (const name of ["mult (1).lmc", "mult(2).lmc", "Mult - Copy.LMC", "mult copy 2.lmc", "mult.lmc (1).txt"]) {
    await bench.choose("qasm", "primes.qasm");
    await bench.openFiles({ [name]: `HLT // ${name}` });
    await expect(bench.editor).toHaveText(`HLT // ${name}`);
    await expect(page).toHaveTitle("mult.lmc · cogbox");
    await expect(bench.drafts).toHaveText([/^Exercise: One/]);
  }
});

test("a program that may not replace the work is a draft apart, and the exercise stays open", async ({
  bench,
  page,
}) => {
  await page.goto(handout(problem("One", 1), "one.html"));
  await bench.write("// mine");
  await page.evaluate(() => Object.assign(window, { confirm: () => false }) && null);
  await bench.openFiles({ "mult.lmc": "HLT // older" });
  await expect(bench.notice).toContainText("The exercise is as it was");
  await expect(bench.editor).toHaveText("// mine");
  await expect(bench.drafts.filter({ hasText: "// older" })).toHaveCount(1);
});

test("a reload keeps another draft open, and a new visit opens the exercise", async ({ bench, page, url }) => {
  const address = handout(problem("One", 1), "one.html");
  await page.goto(address);
  await bench.press("New");
  await expect(page).toHaveTitle(/untitled/);
  await page.reload();
  await expect(page).toHaveTitle(/untitled/);
  await page.goto(url);
  await page.goto(address);
  await expect(page.locator(".exercise .title")).toHaveText("One");
});

test("a program that goes into its exercise and cannot be stored says so", async ({ bench, page }) => {
  await page.goto(handout(problem("One", 1), "one.html"));
  await expect(bench.editor).toHaveText("HLT");
  await page.evaluate(() => {
    Storage.prototype.setItem = () => {
      throw new Error("full");
    };
  });
  await bench.openFiles({ "mult.lmc": "HLT // mine" });
  await expect(bench.editor).toHaveText("HLT // mine");
  await expect(bench.notice).toContainText("will not store your draft");
});
