// The worker in which the session runs, so that no program can freeze the page.

import { Runner, type ToRunner } from "./runner";

const runner = new Runner((message) => postMessage(message));
self.onmessage = ({ data }: MessageEvent<ToRunner>) => runner.postMessage(data);
