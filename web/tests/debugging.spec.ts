import { expect } from "@playwright/test";
import { test } from "./workbench";

test("an edit keeps the old run to look at, and what was typed for it is offered again", async ({ bench, page }) => {
  await bench.choose("queue", "gcd.qm");
  await bench.write("READ\nWRITE\nREAD\nWRITE");
  await bench.press("Run");
  await bench.type("7");
  await bench.type("8");
  await expect(bench.status).toContainText("Halted");
  expect(await bench.output.textContent()).toBe("7\n7\n8\n8\n");

  await bench.write("READ\nREAD\nADD\nWRITE\nnonsense");
  await expect(bench.status).toContainText("Error (line 5)");
  await expect(page.getByText("This is the run from before your edit.")).toBeVisible();
  await bench.goTo(2);
  expect(await bench.printed()).toBe("7\n");

  await bench.write("READ\nREAD\nADD\nWRITE");
  await bench.press("Run again");
  await page.getByRole("button", { name: "Same as last time: 7 ⏎ 8" }).click();
  await expect(bench.status).toContainText("Halted");
  expect(await bench.output.textContent()).toBe("7\n8\n15\n");
});

test("Run stops at a breakpoint on the first instruction, and Out leaves a call", async ({ bench, page }) => {
  await bench.write("call Twice\nwrite A\nwriteln\nfunction Twice\ninc A\ninc A\nreturn");
  await page.locator(".cm-lineNumbers").getByText("1", { exact: true }).click();
  await bench.press("Run");
  await expect(bench.status).toContainText("Line 1 is next. It is at a breakpoint.");
  await bench.press("Step");
  await expect(bench.steps).toHaveText("1");
  await bench.press("Out");
  await expect(page.locator(".current-line")).toHaveText("write A");
});

test("a watch shows a value, and can pause the run when it changes", async ({ bench, page }) => {
  await bench.write("set A 5\ninc B\nstore MA@3 A\ninc B");
  await expect(bench.status).toContainText("Ready");
  await page.getByLabel("Address or name").fill("MA[3]");
  await bench.press("Watch");
  await page.getByLabel("pause when it changes").check();
  await bench.press("Run");
  await expect(bench.status).toContainText("The watch on MA[3] saw a change");
  await expect(page.getByRole("region", { name: "Watches" }).locator(".value")).toHaveText("5");
  await expect(bench.steps).toHaveText("3");
});

test("a value can be changed, and a wrong one is refused", async ({ bench, page }) => {
  await bench.write("set A 5\nwrite A\nwriteln");
  await bench.press("Step");
  await expect(bench.value("A")).toHaveText("5");
  await bench.value("A").click();
  await page.getByLabel("New value").fill("five");
  await bench.press("Set");
  await expect(page.getByRole("alert")).toHaveText("five is not a number");
  await page.getByLabel("New value").fill("0x2a");
  await bench.press("Set");
  await bench.press("Run");
  await expect(bench.output).toHaveText("42");
});

test("Go to brings an address into view", async ({ bench, page }) => {
  await bench.write("set A 7\nstore MA@5000 A\nstore MA@9000 A\nstore MA@0 A");
  await bench.press("Run");
  await expect(bench.status).toContainText("Halted");
  await page.getByLabel("Address or name").fill("5000");
  await bench.press("Go to");
  await expect(bench.value("MA[5000]")).toHaveText("7");
  await expect(bench.value("MA[5000]")).toBeInViewport();
  await page.getByLabel("Address or name").fill("20000");
  await bench.press("Go to");
  await expect(page.getByRole("alert")).toHaveText("MA[20000] has not been used yet");
});

test("values show as the program uses them, or in a chosen form", async ({ bench, page }) => {
  await bench.write("iset A -3\nfset B 1.5\nset C 10");
  await bench.press("Run");
  await expect(page.locator(".named .value")).toHaveText(["-3", "1.5", "10"]);
  for (const [form, text] of Object.entries({ hex: "0xA", binary: "0000 1010", character: "'\\n'", decimal: "10" })) {
    await page.getByLabel("Show values").selectOption(form);
    await expect(bench.value("C")).toHaveText(text);
  }
});

test("the last step shows its line, what it read, and the value that it replaced", async ({ bench, page }) => {
  await bench.choose("simpletron", "larger.sml");
  await bench.write("+2003\n+3003\n+4300\n+0021");
  await bench.press("Step");
  await expect(bench.steps).toHaveText("1");
  await bench.press("Step");
  const last = page.getByRole("region", { name: "Last step" });
  await expect(last).toContainText("Line 2 ran ADD 03");
  await expect(last.locator(".read", { hasText: "memory[3]" })).toContainText("21");
  await expect(last.locator(".written")).toHaveText("ACC +0021 +0042");
  await expect(bench.value("memory[3]")).toHaveClass(/read/);
  await expect(page.locator(".last-line")).toHaveText("+3003");
});

test("values keep their forms through a swap, and as they were typed", async ({ bench, page }) => {
  await bench.write("fset A 1.5\nset B 10\npush SB B\npush SA A\nswap SA SB\ninc C");
  await expect(bench.status).toContainText("Ready");
  await bench.toggleBreakpoint(6);
  await bench.press("Run");
  await expect(bench.value("SA[0]")).toHaveText("10");
  await expect(bench.value("SB[0]")).toHaveText("1.5");
  await bench.value("SA[0]").click();
  for (const [typed, shown] of Object.entries({ "-3": "-3", "2.5": "2.5", "#7": "7", "'a'": "'a'", "0b101": "5" })) {
    await page.getByLabel("New value").fill(typed);
    await bench.press("Set");
    await expect(bench.value("SA[0]")).toHaveText(shown);
  }
});

test("Show keeps its choice for the machine", async ({ bench, page }) => {
  await page.getByLabel("Show values").selectOption("hex");
  await bench.tab("Reference");
  await bench.tab("Machine");
  await expect(page.getByLabel("Show values")).toHaveValue("hex");
  await page.reload();
  await expect(page.getByLabel("Show values")).toHaveValue("hex");
  await bench.choose("lmc", "times.lmc");
  await expect(page.getByLabel("Show values")).toHaveValue("used");
});

test("a mistyped input is asked for again, and forgotten", async ({ bench, page }) => {
  await bench.choose("queue", "gcd.qm");
  await bench.write("READ\nWRITE\nREAD\nWRITE");
  await bench.press("Run");
  await bench.type("7");
  await bench.type("8o");
  await expect(bench.status).toContainText("Try again: line 3: the input 8o is not a whole number");
  await bench.type("80");
  await expect(bench.status).toContainText("Halted");
  expect(await bench.output.textContent()).toBe("7\n7\n80\n80\n");
  await bench.press("Run");
  await expect(page.getByRole("button", { name: "Same as last time: 7 ⏎ 80" })).toBeVisible();
});
