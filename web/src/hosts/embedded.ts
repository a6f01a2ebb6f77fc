// The page as its own host. It carries the library as WebAssembly, packed with xz and in base64.

import type { OpenedFile, Reply, Setup } from "../protocol";
import type { Host, Listener } from "./host";
import { type FromRunner, Runner, type ToRunner } from "./runner";
import SessionWorker from "./worker?worker&inline";

export class EmbeddedHost implements Host {
  private runner: Worker | Runner | null = null;
  /** What a worker has been sent before it has shown that it runs. */
  private unheard: ToRunner[] | null = null;
  private listener: Listener | null = null;
  private calls: { resolve(json: string): void; reject(error: Error): void }[] = [];

  constructor(
    private readonly base64: string,
    /** It was worked out when the page was built, so that the page need not wait for the worker to show itself. */
    private readonly setupJson: string,
  ) {}

  async setup(): Promise<Setup> {
    this.start();
    return JSON.parse(this.setupJson) as Setup;
  }

  async open(file: File): Promise<OpenedFile> {
    const bytes = new Uint8Array(await file.arrayBuffer());
    return JSON.parse(await this.call({ type: "open", name: file.name, bytes })) as OpenedFile;
  }

  connect(listener: Listener): void {
    this.listener = listener;
  }

  send(json: string): boolean {
    this.post({ type: "request", json });
    return this.runner !== null;
  }

  private start(): void {
    this.unheard = [];
    try {
      const worker = new SessionWorker();
      worker.onerror = ({ message }) => (this.unheard ? this.runWithoutWorker() : this.restart(message));
      worker.onmessage = ({ data }: MessageEvent<FromRunner>) => this.hear(data);
      this.runner = worker;
    } catch {
      this.runWithoutWorker();
    }
    this.post({ type: "start", base64: this.base64 });
  }

  /** A course site's policy may forbid the worker. */
  private runWithoutWorker(): void {
    const messages = this.unheard ?? [];
    this.unheard = null;
    this.runner?.terminate();
    this.runner = new Runner((message) => this.hear(message));
    for (const message of messages) this.post(message);
  }

  private hear({ type, text }: FromRunner): void {
    if (type === "started") this.unheard = null;
    else if (type === "reply") this.listener?.onReply(JSON.parse(text) as Reply);
    else if (type === "result") this.calls.shift()?.resolve(text);
    else if (type === "error") this.calls.shift()?.reject(new Error(text));
    else if (type === "crash") this.restart(text);
    else if (/content.security|CSP/i.test(text))
      this.fail("This site does not let the page run WebAssembly. Save the page, and open that file.");
    else this.fail(`This browser cannot run the workbench. Update it, or try another. It says: ${text}`);
  }

  /** The program that brought this about is loaded again only when the user asks, as it may do the same. */
  private restart(cause: string): void {
    this.fail(`The simulator stopped, most likely for lack of memory (${cause}). Your draft is kept.`);
    this.start();
  }

  private fail(reason: string): void {
    this.runner?.terminate();
    this.runner = null;
    this.listener?.onClose(reason);
    for (const call of this.calls.splice(0)) call.reject(new Error(reason));
  }

  private call(message: ToRunner): Promise<string> {
    if (!this.runner) return Promise.reject(new Error("the simulator is not running."));
    this.post(message);
    return new Promise((resolve, reject) => this.calls.push({ resolve, reject }));
  }

  private post(message: ToRunner): void {
    this.unheard?.push(message);
    this.runner?.postMessage(message);
  }
}
