// Plays a Hack program in the single file, with Chromium's processor throttled 4 times.
// Usage: node bench.js PAGE PROGRAM

import { pathToFileURL } from "node:url";
import { chromium } from "@playwright/test";
import { CHROMIUM } from "./browsers.js";

const ROUNDS = 5;
const PLAY_MS = 3000;

const [file, program] = process.argv.slice(2);
const browser = await chromium.launch({ executablePath: CHROMIUM });
const page = await browser.newPage();
await page.goto(pathToFileURL(file).href);
await page.locator("input[type=file]").setInputFiles(program);
await page.locator("canvas").waitFor({ state: "attached" });
await page.locator(".screen").evaluate((screen) => screen.setAttribute("open", ""));
await (await page.context().newCDPSession(page)).send("Emulation.setCPUThrottlingRate", { rate: 4 });

// It runs in the page, so that the time of driving the browser is not counted.
async function play(milliseconds) {
  const text = (selector) => document.querySelector(selector).textContent;
  const steps = () => Number(text("[data-testid=steps]").replaceAll(",", ""));
  const painted = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  const send = Worker.prototype.postMessage;
  const frames = [];
  // The page tells its worker of each frame that it has painted.
  Worker.prototype.postMessage = function (message) {
    if (message.json?.includes('"drawn"')) frames.push(performance.now());
    send.call(this, message);
  };
  const [start, first] = [performance.now(), steps()];
  document.querySelector(".controls .primary").click();
  await new Promise((resolve) => setTimeout(resolve, milliseconds));
  const drawn = [...frames];
  document.querySelector(".controls .primary").click();
  const status = document.querySelector(".report");
  await new Promise((resolve) => {
    const look = () => status.textContent.includes("Paused") && resolve();
    new MutationObserver(look).observe(status, { subtree: true, characterData: true, childList: true });
  });
  await painted();
  Worker.prototype.postMessage = send;
  // The wait counts from when the press was due, since a busy page hears it late.
  const pause = performance.now() - start - milliseconds;
  const gap = Math.max(...drawn.slice(1).map((time, position) => time - drawn[position]));
  const seconds = milliseconds / 1000;
  return {
    "frames/s": drawn.length / seconds,
    "longest gap, ms": gap,
    "steps/s": (steps() - first) / seconds,
    "Pause, ms": pause,
  };
}

const rounds = [];
for (let round = 0; round < ROUNDS; round += 1) {
  rounds.push(await page.evaluate(play, PLAY_MS));
  await page.waitForTimeout(1000);
}
console.table(
  rounds.map((round) => Object.fromEntries(Object.entries(round).map(([name, it]) => [name, Math.round(it)]))),
);
await browser.close();
