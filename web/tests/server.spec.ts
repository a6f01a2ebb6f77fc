import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer, get, type IncomingMessage, request } from "node:http";
import type { AddressInfo } from "node:net";
import { pipeline } from "node:stream";
import { expect } from "@playwright/test";
import { serve, share, test, Workbench } from "./workbench";

const statusOf = (url: string, headers = {}) =>
  new Promise((resolve) => get(url, { headers }, (response) => resolve(response.resume().statusCode)));

test("another host or origin is refused, and no file is served", async ({ url }) => {
  expect(await statusOf(url)).toBe(200);
  expect(await statusOf(url, { host: "other.test" })).toBe(403);
  expect(await statusOf(`${url}api/session`, { origin: "http://other.test" })).toBe(403);
  expect(await statusOf(`${url}package.json`)).toBe(404);
});

test("a port that is taken is reported", async ({ url }) => {
  await expect(serve("--port", new URL(url).port)).rejects.toThrow(/choose another port with --port/);
});

test("a classroom serves a student beside 50 endless loops, and keeps its bounds", async ({ page, browser }) => {
  const server = await serve("--listen", "127.0.0.1");
  const crowd = await browser.newPage();
  /** Opens sessions that each send `requests`, and gives the first reply of each that is not an acknowledgement. */
  const join = (count: number, requests: unknown[]) =>
    crowd.evaluate(
      ([count, requests]) =>
        Promise.all(
          Array.from({ length: count }, () => {
            const socket = new WebSocket(`ws://${location.host}/api/session`);
            socket.onopen = () => requests.map((request) => socket.send(JSON.stringify(request)));
            return new Promise<string>((resolve) => {
              socket.onmessage = ({ data }) => /"running"|"refused"|"error","message"/.test(data) && resolve(data);
              socket.onclose = () => resolve("closed");
            });
          }),
        ),
      [count, requests] as const,
    );
  const load = (source: string) => ({
    type: "load",
    run: 1,
    program: { machine: "qasm", source, input: "", settings: {} },
  });
  try {
    await crowd.goto(`${server.url}api/setup`);
    expect(await join(1, [load("#".repeat(1 << 20))])).toEqual([expect.stringMatching(/^closed$|too long/)]);
    expect(await join(1, [{ type: "dance" }])).toEqual([expect.stringContaining("does not understand")]);

    const loops = await join(50, [load("label Again\njump Again"), { type: "move", motion: { to: "continue" } }]);
    expect(loops.filter((reply) => reply.includes('"running"'))).toHaveLength(50);
    const bench = new Workbench(page);
    await page.goto(server.url);
    await bench.press("Run");
    await expect(bench.output).toContainText("29");

    const latecomers = await join(55, [load("nonsense")]);
    expect(latecomers.filter((reply) => reply.includes("The server is full"))).toHaveLength(6);
  } finally {
    await server.stop();
    await crowd.close();
  }
});

test("edits go on while the server is stopped, and run when it is back", async ({ page }) => {
  const [first, bench] = [await serve("../examples/queue/gcd.qm"), new Workbench(page)];
  await page.goto(first.url);
  await expect(page).toHaveTitle(/gcd\.qm/);
  await first.stop();
  await expect(page.getByRole("alert")).toContainText("not answering");
  await bench.write("PUSH 42\nWRITE");
  const second = await serve("--port", new URL(first.url).port);
  try {
    await expect(bench.status).toContainText("Ready");
    await bench.press("Run");
    await expect(bench.output).toHaveText("42");
  } finally {
    await second.stop();
  }
});

test("with the server down, Test shows no verdict of an earlier program", async ({ page }) => {
  const [server, bench] = [await serve(), new Workbench(page)];
  try {
    await page.goto(share("../examples/problems/digit-sum", "--url", server.url));
    await bench.write(readFileSync("../examples/problems/digit-sum/submissions/loop.qm", "utf8"));
    await bench.press("Test");
    await expect(page.locator(".score.passed")).toBeVisible();
  } finally {
    await server.stop();
  }
  await expect(bench.notice).toContainText("not answering");
  await bench.write("STOP");
  await bench.press("Test");
  await expect(page.getByText("The tests cannot run: The server is not answering")).toBeVisible();
  await expect(page.locator(".score.passed, .verdict")).toHaveCount(0);
});

/** A proxy that serves `target` under /course/, and as many do, puts the target's own address in `Host`. */
async function proxy(target: string) {
  const { host, port } = new URL(target);
  const forward = ({ url, method, headers }: IncomingMessage) =>
    request({ host: "127.0.0.1", port, method, path: url?.replace(/^\/course/, ""), headers: { ...headers, host } });
  const server = createServer((incoming, outgoing) => {
    if (!incoming.url?.startsWith("/course/")) return outgoing.writeHead(404).end();
    const onward = forward(incoming).on("error", () => outgoing.destroy());
    incoming.pipe(
      onward.on("response", (reply) => reply.pipe(outgoing.writeHead(reply.statusCode ?? 500, reply.headers))),
    );
  });
  server.on("upgrade", (incoming, socket) => {
    const onward = forward(incoming).on("response", () => socket.destroy());
    onward.on("error", () => socket.destroy()).end();
    onward.on("upgrade", (reply, other) => {
      const headers = Object.entries(reply.headers).map(([name, value]) => `${name}: ${value}\r\n`);
      socket.write(`HTTP/1.1 101 Switching Protocols\r\n${headers.join("")}\r\n`);
      pipeline(socket, other, socket, () => {});
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { url: `http://lab.test:${(server.address() as AddressInfo).port}/course/`, stop: () => server.close() };
}

test("it works behind a proxy and under a path, and says what to do until it is allowed to", async ({ page, url }) => {
  const server = await serve("--allow-host", "lab.test");
  const refused = await proxy(url);
  const allowed = await proxy(server.url);
  const bench = new Workbench(page);
  try {
    await page.goto(refused.url);
    await expect(page.getByRole("alert")).toContainText("--allow-host");
    await page.goto(allowed.url);
    await bench.press("Run");
    await expect(bench.output).toContainText("29");
    await bench.press("Share");
    expect(await page.getByLabel("Share link").inputValue()).toContain(`${allowed.url}#share=`);
  } finally {
    refused.stop();
    allowed.stop();
    await server.stop();
  }
});

test("over plain HTTP, a program downloads as a text file, which opens again under its own name", async ({ page }) => {
  const server = await serve("--allow-host", "lab.test");
  const bench = new Workbench(page);
  try {
    await page.goto(server.url.replace("127.0.0.1", "lab.test"));
    await bench.press("Download");
    const download = page.waitForEvent("download");
    await bench.press("Download primes.qasm.txt");
    expect(readFileSync(await (await download).path(), "utf8")).toContain("Eratosthenes");
    await bench.press("Close");
    await bench.openFiles({ "mine.qm.txt": "PUSH 1" });
    await expect(page).toHaveTitle("mine.qm · cogbox");
  } finally {
    await server.stop();
  }
});
