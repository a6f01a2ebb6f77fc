// What only the single file has to do. All other tests run it from the disk, and fail on any request.

import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { expect } from "@playwright/test";
import { COGBOX, SINGLE_FILE, test, Workbench } from "./workbench";

test("it is at most 1.2 MB gzipped", () => {
  expect(gzipSync(readFileSync(SINGLE_FILE)).length).toBeLessThanOrEqual(1_200_000);
});

test("on a static host it is the only request, and goes on without the network", async ({ page, context }) => {
  const asked: unknown[] = [];
  const server = createServer((request, response) => {
    asked.push(request.url);
    response.writeHead(200, { "content-type": "text/html" }).end(readFileSync(SINGLE_FILE));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const bench = new Workbench(page);
  await page.goto(`http://lab.test:${(server.address() as AddressInfo).port}/course/cogbox.html`);
  server.close();
  await context.setOffline(true);
  await bench.press("Run");
  await expect(bench.output).toContainText("29");
  expect(asked).toEqual(["/course/cogbox.html"]);
});

test("where a site forbids its worker, it runs in the page, and can still be paused", async ({ page }) => {
  const manual = readFileSync(new URL("../../docs/workbench.md", import.meta.url), "utf8");
  const least = `default-src 'none'; ${/^script-src .*/m.exec(manual)}`;
  const server = createServer(({ url }, response) => {
    const policy = url === "/strict.html" ? least.replace("'wasm-unsafe-eval'", "") : least;
    response.writeHead(200, { "content-type": "text/html", "content-security-policy": policy });
    response.end(readFileSync(SINGLE_FILE));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const bench = new Workbench(page);
  const site = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  await page.goto(`${site}/strict.html`);
  await expect(bench.notice).toContainText("This site does not let the page run WebAssembly");
  await page.goto(`${site}/cogbox.html`);
  server.close();
  await bench.press("Run");
  await expect(bench.output).toContainText("29");
  await bench.openFiles({ "loop.qasm": "label Again\ninc A\njump Again" });
  await expect(page).toHaveTitle(/loop/);
  await bench.press("Run");
  await expect(bench.steps).toHaveText(/\d,\d+,\d+/);
  await bench.press("Pause");
  await expect(bench.status).toContainText("Paused");
  expect(page.workers()).toEqual([]);
});

test("a seed gives the command's random numbers, and without one each run has its own", async ({ bench, page }) => {
  const source = "rand A\nwrite A\nwriteln\nfrand A\nfsin A A\nfwrite A\nwriteln";
  const expected = spawnSync(COGBOX, ["run", "-m", "qasm", "--seed", "7", "-"], { input: source });
  await bench.write(source);
  await bench.press("Run");
  await expect(bench.status).toContainText("Halted");
  const first = await bench.printed();
  await page.reload();
  await bench.press("Run");
  await expect(bench.status).toContainText("Halted");
  expect(await bench.printed()).not.toBe(first);
  await bench.tab("Settings");
  await page.getByLabel("Random seed").fill("7");
  await bench.press("Run");
  await expect.poll(() => bench.printed()).toBe(String(expected.stdout));
});

test("a browser that cannot run it is told so", async ({ page }) => {
  const file = test.info().outputPath("damaged.html");
  writeFileSync(file, readFileSync(SINGLE_FILE, "utf8").replace(/(<script id="engine"[^>]*>)..../, "$1AAAA"));
  await page.goto(pathToFileURL(file).href);
  await expect(page.getByRole("alert")).toContainText("This browser cannot run the workbench");
});
