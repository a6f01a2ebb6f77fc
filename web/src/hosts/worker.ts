// The worker in which the session runs, so that no program can freeze the page.

import { XzReadableStream } from "xz-decompress";
import { Engine } from "./engine";

export type ToWorker =
  | { type: "start"; base64: string }
  | { type: "open"; name: string; bytes: Uint8Array }
  | { type: "request"; json: string };

/** Each `open` is answered by a `result` or an `error`, in their order. */
export interface FromWorker {
  type: "result" | "error" | "reply" | "crash" | "unusable";
  text: string;
}

/** How long a run goes on before the worker looks for requests. */
const BURST_MS = 8;

/** Null where the browser cannot run it. */
let engine: Promise<Engine | null>;
let timer: ReturnType<typeof setTimeout> | undefined;
/** Unlike a timer, a message comes back at once. */
const wakeUp = new MessageChannel();
let isWakeUpDue = false;

function post(type: FromWorker["type"], text: string): void {
  postMessage({ type, text } satisfies FromWorker);
}

async function start(base64: string): Promise<Engine | null> {
  try {
    const binary = atob(base64);
    const packed = new Uint8Array(binary.length);
    for (let index = 0; index < binary.length; index += 1) packed[index] = binary.charCodeAt(index);
    const bytes = await new Response(new XzReadableStream(new Blob([packed]).stream())).arrayBuffer();
    return new Engine((await WebAssembly.instantiate(bytes)).instance);
  } catch (error) {
    post("unusable", String(error));
    return null;
  }
}

function receive(engine: Engine, message: ToWorker): void {
  if (message.type === "open") {
    const opened = engine.open(message.name, message.bytes);
    if ("file" in opened) post("result", opened.file);
    else post("error", opened.error);
  } else if (message.type === "request") {
    for (const reply of engine.answer(message.json)) post("reply", reply);
    work(engine);
  }
}

function work(engine: Engine): void {
  const end = performance.now() + BURST_MS;
  do {
    for (const reply of engine.work()) post("reply", reply);
  } while (engine.rest() === 0 && performance.now() < end);
  const rest = engine.rest();
  clearTimeout(timer);
  if (rest === 0 && !isWakeUpDue) {
    isWakeUpDue = true;
    wakeUp.port2.postMessage(null);
  } else if (rest) {
    timer = setTimeout(() => withEngine(work), rest);
  }
}

function withEngine(act: (engine: Engine) => void): void {
  engine.then((ready) => ready && act(ready)).catch((error) => post("crash", String(error)));
}

wakeUp.port1.onmessage = () => {
  isWakeUpDue = false;
  withEngine(work);
};

self.onmessage = ({ data }: MessageEvent<ToWorker>) => {
  if (data.type === "start") engine = start(data.base64);
  else withEngine((engine) => receive(engine, data));
};
