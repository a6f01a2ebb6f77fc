// Edits are never lost, and what a release has stored stays readable.

import { readFileSync } from "node:fs";
import { expect } from "@playwright/test";
import { stored, test, Workbench } from "./workbench";

const MINE = "# Grüße, 世界\nread A\nwrite A\nwriteln";

test("a draft survives a reload, and loading an example", async ({ bench, page }) => {
  await bench.write(MINE);
  await page.reload();
  await expect(bench.editor).toContainText("Grüße, 世界");
  await bench.choose("qasm", "maze.qasm");
  await expect(bench.editor).not.toContainText("Grüße");
  await page.getByLabel("Examples and drafts").selectOption({ index: 0 });
  await expect(bench.editor).toContainText("Grüße, 世界");
});

test("a share link opens in another browser, with its input", async ({ bench, page, browser }) => {
  await bench.write("# Grüße, 世界\nreadln\nread A\nwrite A\nwriteln");
  await page.getByLabel("Prepared input").fill("77");
  await bench.press("Share");
  const link = await page.getByLabel("Share link").inputValue();
  const other = new Workbench(await browser.newPage());
  await other.page.goto(link);
  await expect(other.editor).toContainText("Grüße, 世界");
  await other.press("Run");
  await expect(other.output).toHaveText("77");
  await other.page.goto(link.slice(0, -9));
  await expect(other.page.getByRole("alert")).toContainText("damaged or cut short");
  await other.page.close();
});

for (const form of ["link", "draft"]) {
  test(`a ${form} of format 1 opens whole`, async ({ bench, page, url }) => {
    if (form === "draft") {
      await page.evaluate((json) => localStorage.setItem("cogbox.draft.kept", json), stored("1/draft.json"));
      await page.evaluate(() => sessionStorage.clear());
      await page.reload();
    } else {
      await page.goto(url + stored("1/link.txt"));
    }
    await expect(page).toHaveTitle(/größe\.qasm/);
    await bench.press("Run");
    await expect(bench.output).toHaveText("42");
    await page.getByRole("tab", { name: "Settings" }).click();
    const fields = page.locator(".settings input:not([type]), .settings textarea");
    const values = await fields.evaluateAll((all) => all.map((it) => (it as HTMLInputElement).value));
    expect(values).toEqual(["100", "50", "mul", "7", "", "[stacks]\ninstances = 1", "größe.qasm"]);
    await expect(page.getByLabel("Behave as the original")).toBeChecked();
  });
}

test("a file opens in its own encoding, and downloads as it is on the screen", async ({ bench, page }) => {
  const buffer = Buffer.from("\ufeff# größer\r\nPUSH 42", "utf16le");
  await page.locator("input[type=file]").setInputFiles({ name: "mine.qm", mimeType: "text/plain", buffer });
  await expect(page.getByLabel("Machine", { exact: true }).first()).toHaveValue("queue");
  expect((await bench.download()).text).toMatch(/^# größer\r?\nPUSH 42/);
});

test("a program pasted under the wrong machine is recognised, and can be moved", async ({ bench, page }) => {
  await bench.write("FUN .main\nPRINTLN 42");
  await expect(bench.status).toContainText("a valid program for von Neumann");
  await bench.choose("queue", "gcd.qm");
  await page.getByLabel("Examples and drafts").selectOption({ index: 0 });
  await page.getByRole("tab", { name: "Settings" }).click();
  await page.getByLabel("The program's machine").selectOption("neumann");
  await expect(page).toHaveTitle(/primes\.vn/);
  await bench.press("Run");
  await expect(bench.output).toHaveText("42");
});

test("breakpoints survive a reload, in an example and in a draft", async ({ bench, page }) => {
  for (const source of [null, "inc A\ninc A\ninc A\ninc A"]) {
    await bench.choose("qasm", "primes.qasm");
    if (source) await bench.write(source);
    await page.locator(".cm-lineNumbers").getByText("4", { exact: true }).click();
    await page.reload();
    await bench.press("Run");
    await expect(bench.status).toContainText("Line 4 is next. It is at a breakpoint.");
  }
});

test("a link that was made at another address can be pasted", async ({ bench, page }) => {
  await bench.press("Share");
  await page.getByLabel("Link to open").fill(`file:///elsewhere/cogbox.html${stored("1/link.txt")}`);
  await bench.press("Open link");
  await expect(page).toHaveTitle(/größe\.qasm/);
});

test("a compiled image opens as a listing, and runs", async ({ bench, page }) => {
  await bench.openFiles({ "hanoi.vnb": readFileSync(new URL("../../tests/stored/1/hanoi.image", import.meta.url)) });
  await expect(page.getByText("a compiled image")).toBeVisible();
  await page.getByLabel("Prepared input").fill("1");
  await page.reload();
  await bench.press("Run");
  await expect(bench.output).toContainText("1 to 3");
});

test("a link of format 2 keeps its values at the start", async ({ bench, page, url }) => {
  await page.goto(url + stored("2/settings-link.txt"));
  await expect(page).toHaveTitle(/set\.qasm/);
  await bench.press("Run");
  await expect(bench.output).toHaveText("6");
});

test("a paste and a deletion can be undone after a reload, however many small edits follow", async ({
  bench,
  page,
}) => {
  await bench.write(MINE);
  await bench.write("# pasted over it");
  for (let edit = 0; edit < 12; edit += 1) await page.keyboard.insertText(` ${edit}${edit}`);
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.press("Delete");
  await page.reload();
  await bench.press("Earlier work");
  const texts = await page
    .locator(".earlier textarea")
    .evaluateAll((all) => all.map((it) => (it as HTMLTextAreaElement).value));
  expect(texts).toHaveLength(10);
  expect(texts[0]).toMatch(/^# pasted over it 00 .* 1111$/);
  await page.getByRole("button", { name: "Restore" }).nth(texts.indexOf(MINE)).click();
  await expect(bench.lines).toHaveText(MINE.split("\n"));
});

test("a deleted draft can be brought back, until it is deleted for good", async ({ bench, page }) => {
  const discard = async () => {
    await bench.tab("Settings");
    await bench.press("Delete this draft");
    await expect(bench.drafts).toHaveCount(0);
  };
  await bench.write(MINE);
  await discard();
  await page.reload();
  await bench.press("Earlier work");
  await bench.press("Bring it back");
  await expect(bench.editor).toContainText("Grüße");
  await discard();
  await bench.press("See that work");
  await bench.press("Delete for good");
  expect(await page.evaluate(() => JSON.stringify(localStorage))).not.toContain("Grüße");
});

test("earlier versions make room for a draft, and a storage that stays full is reported", async ({ bench, page }) => {
  const fill = (prefix: string) =>
    page.evaluate((prefix) => {
      for (let size = 1 << 20, number = 0; size >= 1; number += 1) {
        try {
          localStorage.setItem(prefix + number, "x".repeat(size));
        } catch {
          size >>= 1;
        }
      }
    }, prefix);
  await fill("cogbox.versions.other");
  await bench.write(MINE);
  await page.reload();
  await expect(bench.editor).toContainText("Grüße");
  await page.evaluate(() =>
    Object.keys(localStorage).map((it) => it.includes("versions") && localStorage.removeItem(it)),
  );
  await fill("somebody.else");
  await bench.write(`${MINE}\n# ${"more ".repeat(40)}`);
  await expect(bench.notice).toContainText("will not store your draft");
});

test("a second tab follows the first, and writes nothing back", async ({ bench, page, url }) => {
  await bench.write("inc A\ninc B\ninc C");
  await bench.toggleBreakpoint(2);
  const other = await bench.otherTab(url);
  await expect(other.editor).toContainText("inc B");
  await other.page.evaluate(() => {
    Storage.prototype.setItem = new Proxy(Storage.prototype.setItem, {
      apply(set, storage, [key, value]) {
        if (storage === localStorage) document.body.dataset.wrote = key;
        return set.call(storage, key, value);
      },
    });
  });
  await page.bringToFront();
  await bench.editor.click();
  await page.keyboard.press("ControlOrMeta+Home");
  await page.keyboard.type("# one\n# two\n");
  for (const tab of [bench, other]) {
    await tab.page.bringToFront();
    await expect(tab.lines).toHaveText(["# one", "# two", "inc A", "inc B", "inc C"]);
    await expect.poll(() => tab.breakpoints()).toEqual([4]);
  }
  await expect(other.page.locator("body")).not.toHaveAttribute("data-wrote");
  await other.press("Run");
  await expect(other.status).toContainText("Line 4 is next. It is at a breakpoint.");
});

test("a tab that has missed an edit neither undoes it with a breakpoint nor loses it", async ({ bench, page }) => {
  /** A tab is not told of its own changes to the storage. */
  const editUnseen = (from: string, to: string) =>
    page.evaluate(
      ([from, to]) => {
        const key = Object.keys(localStorage).find((it) => it.startsWith("cogbox.draft.")) ?? "";
        localStorage.setItem(key, localStorage[key].replace(from, to));
      },
      [from, to],
    );
  await bench.write("inc A\ninc B");
  await editUnseen("inc B", "inc C");
  await bench.toggleBreakpoint(1);
  await expect(bench.lines).toHaveText(["inc A", "inc C"]);
  await editUnseen("inc C", "inc D");
  await page.keyboard.type(" ");
  await bench.press("See that work");
  await expect(page.locator(".earlier textarea").first()).toHaveValue("inc A\ninc D");
});

test("a link is kept without an edit, and once however often it is opened", async ({ bench, page, url }) => {
  for (let time = 0; time < 2; time += 1) {
    await page.goto(url + stored("1/link.txt"));
    await expect(page).toHaveTitle(/größe/);
    await bench.choose("queue", "gcd.qm");
  }
  await page.reload();
  await expect(bench.drafts).toHaveText([/^größe\.qasm/]);
});
