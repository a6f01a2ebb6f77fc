import { expect } from "@playwright/test";
import { test } from "./workbench";

const LOOP = "set N 5\nlabel Again\ninc A\nlt z A N\ncondjmp Again\nwrite A\nwriteln";

test("a breakpoint stops a run in both directions", async ({ bench, page }) => {
  await bench.write(LOOP);
  await page.locator(".cm-lineNumbers").getByText("4", { exact: true }).click();
  for (const [button, value] of [
    ["Run", "1"],
    ["Run", "2"],
    ["Reverse", "1"],
  ]) {
    await bench.press(button);
    await expect(bench.value("A")).toHaveText(value);
    await expect(page.locator(".current-line")).toHaveText("lt z A N");
  }
  await expect(bench.value("A")).toHaveClass(/written/);
});

test("the keyboard alone steps, steps over a call and runs", async ({ bench, page }) => {
  await bench.write("call Twice\nwrite A\nwriteln\nfunction Twice\ninc A\ninc A\nreturn");
  await page.keyboard.press("F8");
  await expect(page.getByTestId("calls")).toContainText("Twice:5");
  await page.keyboard.press("F7");
  await page.keyboard.press("F10");
  await expect(page.locator(".current-line")).toHaveText("write A");
  await page.keyboard.press("Control+Enter");
  await expect(bench.output).toHaveText("2");
});

test("an error shows as it is typed, with its mend", async ({ bench, page }) => {
  await bench.write("set A 1\nwrtie A");
  await expect(bench.status).toContainText("line 2");
  await expect(bench.status).toContainText("did you mean write");
  await expect(page.locator(".cm-lintRange-error")).toHaveText("wrtie");
});

test("completion and hover come from the instruction table", async ({ bench, page }) => {
  await bench.write("x");
  await page.keyboard.press("Backspace");
  await page.keyboard.type("condj");
  await expect(page.getByRole("option", { name: /condjmp/ })).toBeVisible();
  await bench.write("writeln");
  await expect(bench.status).toContainText("Ready");
  await page.locator(".tok-keyword", { hasText: "writeln" }).hover();
  await expect(page.locator(".cm-tooltip-hover")).toContainText("writeln");
});

test("a fault marks its line, and a click on a value finds who wrote it", async ({ bench, page }) => {
  await bench.write("set A 7\nset B 0\ninc C\ndiv C A B");
  await bench.press("Run");
  await expect(bench.status).toContainText("Fault (line 4)");
  await expect(page.locator(".fault-line")).toHaveText("div C A B");
  await bench.value("B").click();
  await bench.press("Go to the step that wrote it");
  await expect(bench.status).toContainText("Line 2 has just written B, in step 2.");
  await expect(page.locator(".last-line")).toHaveText("set B 0");
  await expect(page.getByRole("region", { name: "Last step" })).toContainText("Line 2 ran set B 0");
  await expect(bench.value("B")).toHaveClass(/written/);
});

test("an endless printing loop pauses, with its output capped", async ({ bench }) => {
  await bench.write("label Again\ninc A\nwrite A\nwriteln\njump Again");
  await bench.press("Run");
  await expect(bench.page.getByText("only the end is shown")).toBeVisible();
  await bench.press("Pause");
  await expect(bench.status).toContainText("Paused");
  expect((await bench.output.textContent())?.length).toBeLessThanOrEqual(16 << 10);
  await bench.goTo(8);
  expect(await bench.output.textContent()).toBe("1\n2\n");
});

test("a slowed run shows single steps", async ({ bench, page }) => {
  await bench.write("label Again\ninc A\njump Again");
  await page.getByLabel("Speed").fill("0");
  await bench.press("Run");
  await expect(bench.steps).toHaveText(/^[2-9]$/);
});

test("a million cells scroll, and values show in other forms", async ({ bench, page }) => {
  await bench.write("set N 1000000\nlabel Again\nindstore MA i\ninc i\nlt z i N\ncondjmp Again\nset A 65\ndec B");
  await bench.press("Run");
  await expect(bench.status).toContainText("Halted");
  await page.locator(".memory .scroller").evaluate((element) => element.scrollTo(0, element.scrollHeight));
  await expect(bench.value("MA[999999]")).toHaveText("999999");
  expect(await page.locator(".value").count()).toBeLessThan(400);
  await page.getByLabel("Show values").selectOption("signed");
  await expect(bench.value("B")).toHaveText(/^[-−]1$/);
  await page.getByLabel("Show values").selectOption("character");
  await expect(bench.value("A")).toContainText("A");
});

test("settings limit a run and disable instructions", async ({ bench, page }) => {
  await bench.write(LOOP);
  await page.getByRole("tab", { name: "Settings" }).click();
  await page.getByLabel("Most steps").fill("7");
  await bench.press("Run");
  await expect(bench.status).toContainText("Limit reached");
  await expect(bench.steps).toHaveText("7");
  await page.getByLabel("Disabled instructions").fill("inc");
  await bench.press("Run");
  await expect(bench.status).toContainText("Fault (line 3)");
});

test("the growth tab fits a class", async ({ bench, page }) => {
  await bench.choose("qasm", "bubblesort.qasm");
  await page.getByRole("tab", { name: "Growth" }).click();
  await bench.press("Measure");
  await expect(page.locator(".growth")).toContainText("Growth of the steps is n^2");
  expect(await page.locator(".chart circle").count()).toBeGreaterThan(10);
});

test("source, output and errors are never HTML", async ({ bench, page }) => {
  const markup = "<img src=x onerror=alert(1)><b>bold</b>";
  await bench.choose("qc32", "shout.qc");
  await page.getByLabel("Prepared input").fill(markup);
  await bench.press("Run");
  await expect(bench.output).toHaveText(markup.toUpperCase());
  await bench.write("<b>bold</b>");
  await expect(bench.status).toContainText("<b>bold</b>");
  await expect(page.locator("main img, main b:text('bold')")).toHaveCount(0);
});

test("a warning that may explain the result is shown after the halt", async ({ bench }) => {
  await bench.choose("turing", "countdown.tl");
  await bench.write("VAR 1 5\nPRINT 1\nHALT");
  await bench.press("Run");
  await expect(bench.status).toContainText("Halted, with a warning (line 1)");
});

test("advice is shown with its mend, and the program still runs", async ({ bench }) => {
  await bench.choose("qasm", "bubblesort.qasm");
  await bench.write("fset A 1\nwrite A\nwriteln");
  await expect(bench.status).toContainText("Warning (line 2)");
  await expect(bench.status).toContainText("use fwrite");
  await bench.press("Run");
  await expect(bench.output).toHaveText("1065353216");
  await expect(bench.status).toContainText("Halted, with a warning (line 2)");
});

test("the growth tab compares programs", async ({ bench, page }) => {
  await bench.choose("qasm", "bubblesort.qasm");
  await bench.tab("Settings");
  await page.getByLabel("Most steps").fill("300000");
  await bench.tab("Growth");
  await page.getByLabel("Compare with").selectOption("quicksort.qasm");
  await bench.press("Measure");
  await expect(page.locator(".finding").last()).toContainText("Growth of the steps is n log n");
  await expect(page.locator(".chart polyline")).toHaveCount(2);
});

test("a result of Growth names its input, keeps its controls, and says when it is old", async ({ bench, page }) => {
  await bench.write("readln\nread N\nlabel Again\ninc A\nlt z A N\ncondjmp Again");
  await bench.tab("Settings");
  await page.getByLabel("Most steps").fill("100000");
  await bench.tab("Growth");
  await page.getByLabel("Input of size n").selectOption("n");
  await bench.press("Measure");
  await expect(page.locator(".finding")).toHaveCount(1);
  await bench.tab("Machine");
  await bench.tab("Growth");
  await expect(page.getByLabel("Input of size n")).toHaveValue("n");
  await expect(page.locator(".growth .hint")).toHaveText("Measured on the number n.");
  await bench.write("inc A");
  await expect(page.locator(".growth .hint")).toContainText("before your edit");
});
