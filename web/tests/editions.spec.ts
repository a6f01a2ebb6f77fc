// Different exercises never share work, and a mended one finds its own.

import { expect } from "@playwright/test";
import { folderOf, share, stored, test } from "./workbench";

const TWICE = "INP\nSTA n\nADD n\nOUT\nHLT\nn DAT";

function homework(folder: string, statement: string, answers: number[]): string {
  const tests = answers.map((answer, position) => `{ input = "${position + 1}", answer = "${answer}" }`);
  return folderOf(folder, {
    "problem.toml": `machine = "lmc"\nstarter = "main.lmc"\ntests = [${tests.join(", ")}]`,
    "main.lmc": "INP\nHLT",
    "statement.md": statement,
  });
}

for (const [heading, first, second] of [
  ["# Homework", "week1", "week2"],
  ["## Lab 1", "week1/problem", "week2/problem"],
]) {
  test(`two exercises that start with ${heading} keep their work apart`, async ({ bench, page, url }) => {
    const twice = share(homework(first, `${heading}\nPrint it twice.`, [2, 4, 0]), "--url", url);
    const square = share(homework(second, `${heading}\nPrint its square.`, [2, 9, 0]), "--url", url);
    await page.goto(twice);
    await expect(page.locator(".exercise .title")).toHaveText(heading.replace(/#+ /, ""));
    await bench.write(TWICE);
    await page.goto(square);
    await expect(bench.notice).toContainText("work on an exercise like this one");
    await expect(bench.lines).toHaveText(["INP", "HLT"]);
    await bench.write("// mine");
    await page.goto(twice);
    await expect(bench.editor).toContainText("ADD n");
    await expect(bench.notice).toHaveCount(0);
    await page.goto(square);
    await expect(bench.editor).toHaveText("// mine");
  });
}

test("a mended test, statement or title keeps the work, and a guess only offers it", async ({ bench, page, url }) => {
  const open = (statement: string, answers: number[]) =>
    page.goto(share(homework("hw", statement, answers), "--url", url));
  await open("# One\nPrint twise.", [2, 5]);
  await expect(page.locator(".test")).toHaveCount(2);
  await bench.write(TWICE);
  for (const statement of ["# One\nPrint twise.", "# One\nPrint twice.", "# Two\nPrint twice."]) {
    await open(statement, [2, 4]);
    await expect(bench.notice).toContainText("Your work has been copied");
    await bench.press("Test");
    await expect(page.locator(".score")).toHaveText("2 of 2 tests passed");
    await bench.press("Dismiss");
  }
  await open("# Two\nAll is new.", [7]);
  await expect(bench.lines).toHaveText(["INP", "HLT"]);
  await bench.press("See that work");
  await page.getByRole("button", { name: "Copy it here" }).first().click();
  await expect(bench.editor).toContainText("ADD n");
});

test("an old edition in one tab leaves the mended one its tests", async ({ bench, page, url }) => {
  await page.goto(share(homework("hw", "# One\nPrint twice.", [2, 5]), "--url", url));
  await expect(page.locator(".test")).toHaveCount(2);
  await bench.write(TWICE);
  const link = share(homework("hw", "# One\nPrint twice.", [2, 4]), "--url", url);
  const mended = await bench.otherTab(link);
  await mended.write(`${TWICE}\n// in the new one`);
  await page.bringToFront();
  await bench.write(`${TWICE}\n// in the old one`);
  await mended.page.bringToFront();
  await mended.page.waitForFunction(() => JSON.stringify(localStorage).includes("in the old one"));
  await mended.page.goto(link);
  await mended.press("Test");
  await expect(mended.page.locator(".score")).toHaveText("2 of 2 tests passed");
  await expect(mended.editor).toContainText("in the new one");
  await expect(mended.notice).toContainText("You have newer work on another version");
});

test("Start over can be undone after a reload", async ({ bench, page, url }) => {
  await page.goto(share(homework("hw", "# One", [2]), "--url", url));
  await expect(page.locator(".test")).toHaveCount(1);
  await bench.write(TWICE);
  await bench.press("Start over");
  await expect(bench.lines).toHaveText(["INP", "HLT"]);
  await page.reload();
  await bench.press("Earlier work");
  await page.getByRole("button", { name: "Restore" }).first().click();
  await expect(bench.editor).toContainText("ADD n");
});

test("work that format 2 stored on an exercise is found by its link, and stays as it was", async ({
  bench,
  page,
  url,
}) => {
  const link = stored("2/exercise-link.txt");
  const given = JSON.parse(Buffer.from(link.replace("#share=", ""), "base64url").toString());
  const key = "cogbox.draft.exercise.qasm.double.qasm.Doubling";
  const json = JSON.stringify({ ...given, source: "# my work", settings: { seed: "5" }, edited: 1797850000000 });
  await page.evaluate(([key, json]) => localStorage.setItem(key, json), [key, json]);
  await page.goto(url + link);
  await expect(bench.editor).toHaveText("# my work");
  await bench.tab("Settings");
  await expect(page.getByLabel("Random seed")).toHaveValue("5");
  await bench.write("# more");
  expect(await page.evaluate((key) => localStorage.getItem(key), key)).toBe(json);
});
