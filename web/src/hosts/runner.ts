// Runs the session in short bursts, between which its thread is free. That is a worker's, or else the page's own.

import { XzReadableStream } from "xz-decompress";
import { Engine } from "./engine";

export type ToRunner =
  | { type: "start"; base64: string }
  | { type: "open"; name: string; bytes: Uint8Array }
  | { type: "request"; json: string };

/** Each `open` is answered by a `result` or an `error`, in their order. */
export interface FromRunner {
  type: "started" | "result" | "error" | "reply" | "crash" | "unusable";
  text: string;
}

/** How long a run goes on before the thread looks for requests. */
const BURST_MS = 8;
const EMPTY_MODULE = new TextEncoder().encode("\0asm\x01\0\0\0");

export class Runner {
  /** Null where the browser cannot run it, and after it has been stopped. */
  private engine: Promise<Engine | null> = Promise.resolve(null);
  private timer: ReturnType<typeof setTimeout> | undefined;
  /** Unlike a timer, a message comes back at once. */
  private readonly wakeUp = new MessageChannel();
  private isWakeUpDue = false;

  constructor(private readonly post: (message: FromRunner) => void) {
    this.wakeUp.port1.onmessage = () => {
      this.isWakeUpDue = false;
      this.withEngine((engine) => this.work(engine));
    };
  }

  postMessage(message: ToRunner): void {
    if (message.type === "start") {
      this.post({ type: "started", text: "" });
      this.engine = this.start(message.base64);
    } else if (message.type === "open") {
      this.withEngine((engine) => {
        const opened = engine.open(message.name, message.bytes);
        this.post("file" in opened ? { type: "result", text: opened.file } : { type: "error", text: opened.error });
      });
    } else {
      this.withEngine((engine) => {
        this.reply(engine.answer(message.json));
        this.work(engine);
      });
    }
  }

  terminate(): void {
    this.engine = Promise.resolve(null);
  }

  private async start(base64: string): Promise<Engine | null> {
    try {
      // Where WebAssembly is forbidden this says so, which the unpacker would not.
      await WebAssembly.compile(EMPTY_MODULE);
      const binary = atob(base64);
      const packed = new Uint8Array(binary.length);
      for (let index = 0; index < binary.length; index += 1) packed[index] = binary.charCodeAt(index);
      const bytes = await new Response(new XzReadableStream(new Blob([packed]).stream())).arrayBuffer();
      return new Engine((await WebAssembly.instantiate(bytes)).instance);
    } catch (error) {
      this.post({ type: "unusable", text: String(error) });
      return null;
    }
  }

  private work(engine: Engine): void {
    const end = performance.now() + BURST_MS;
    do {
      this.reply(engine.work());
    } while (engine.rest() === 0 && performance.now() < end);
    const rest = engine.rest();
    clearTimeout(this.timer);
    if (rest === 0 && !this.isWakeUpDue) {
      this.isWakeUpDue = true;
      this.wakeUp.port2.postMessage(null);
    } else if (rest) {
      this.timer = setTimeout(() => this.withEngine((later) => this.work(later)), rest);
    }
  }

  private reply(replies: string[]): void {
    for (const text of replies) this.post({ type: "reply", text });
  }

  private withEngine(act: (engine: Engine) => void): void {
    this.engine
      .then((ready) => ready && act(ready))
      .catch((error) => this.post({ type: "crash", text: String(error) }));
  }
}
