import { get } from "node:http";
import { expect } from "@playwright/test";
import { serve, test, Workbench } from "./workbench";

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
