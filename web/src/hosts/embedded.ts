// The page as its own host. It carries the library as WebAssembly, packed with xz and in base64.

import type { OpenedFile, Reply, Setup } from "../protocol";
import type { Host, Listener } from "./host";
import type { FromWorker, ToWorker } from "./worker";
import SessionWorker from "./worker?worker&inline";

export class EmbeddedHost implements Host {
  private worker: Worker | null = null;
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

  send(json: string): void {
    this.post({ type: "request", json });
  }

  private start(): void {
    const worker = new SessionWorker();
    this.worker = worker;
    worker.onerror = () => this.fail("This page may not start a worker here. Save it, and open that file.");
    worker.onmessage = ({ data: { type, text } }: MessageEvent<FromWorker>) => {
      if (type === "reply") this.listener?.onReply(JSON.parse(text) as Reply);
      else if (type === "result") this.calls.shift()?.resolve(text);
      else if (type === "error") this.calls.shift()?.reject(new Error(text));
      else if (type === "unusable")
        this.fail(`This browser cannot run the workbench. Update it, or try another. It says: ${text}`);
      else this.restart(text);
    };
    this.post({ type: "start", base64: this.base64 });
  }

  /** The program that brought this about is loaded again only when the user asks, as it may do the same. */
  private restart(cause: string): void {
    this.fail(`The simulator stopped, most likely for lack of memory (${cause}). Your draft is kept.`);
    this.start();
  }

  private fail(reason: string): void {
    this.worker?.terminate();
    this.listener?.onClose(reason);
    for (const call of this.calls.splice(0)) call.reject(new Error(reason));
  }

  private call(message: ToWorker): Promise<string> {
    this.post(message);
    return new Promise((resolve, reject) => this.calls.push({ resolve, reject }));
  }

  private post(message: ToWorker): void {
    this.worker?.postMessage(message);
  }
}
