// `cogbox serve` as the host. Its addresses are relative, so that it works under any path of a proxy.

import type { OpenedFile, Reply, Setup } from "../protocol";
import type { Host, Listener } from "./host";

const RETRY_MS = 1500;
const SILENT = "The server is not answering. Your draft is kept in this browser.";

export class ServerHost implements Host {
  private socket: WebSocket | null = null;
  /** Requests that were made before the first connection was open. */
  private waiting: string[] | null = [];

  async setup(): Promise<Setup> {
    const response = await fetch("api/setup").catch(() => null);
    if (response?.ok) return (await response.json()) as Setup;
    if (response?.status === 403) throw new Error(await response.text());
    throw new Error("The server is not answering. Start `cogbox serve`, and reload this page. Your drafts are kept.");
  }

  async open(file: File): Promise<OpenedFile> {
    const response = await fetch(`api/open?name=${encodeURIComponent(file.name)}`, { method: "POST", body: file });
    if (!response.ok) throw new Error(await response.text());
    return (await response.json()) as OpenedFile;
  }

  connect(listener: Listener): void {
    const socket = new WebSocket(new URL("api/session", location.href).href.replace(/^http/, "ws"));
    let refusal: string | null = null;
    let hasOpened = false;
    this.socket = socket;
    socket.onopen = () => {
      hasOpened = true;
      if (this.waiting === null) listener.onOpen();
      for (const request of this.waiting ?? []) socket.send(request);
      this.waiting = null;
    };
    socket.onmessage = (event: MessageEvent<string>) => {
      const reply = JSON.parse(event.data) as Reply;
      if (reply.type === "refused") refusal = reply.message;
      else listener.onReply(reply);
    };
    socket.onclose = async () => {
      this.waiting = null;
      listener.onClose(`${refusal ?? (hasOpened ? SILENT : await whyNoSocket())} Trying again…`);
      setTimeout(() => this.connect(listener), RETRY_MS);
    };
  }

  send(request: string): boolean {
    if (this.socket?.readyState !== WebSocket.OPEN) return this.waiting?.push(request) !== undefined;
    this.socket.send(request);
    return true;
  }
}

/** A browser does not say why a WebSocket failed, so this asks in a way that gets an answer. */
async function whyNoSocket(): Promise<string> {
  const response = await fetch("api/open?name=", { method: "POST" }).catch(() => null);
  if (response?.status === 403) return response.text();
  if (response?.ok)
    return "The server answers, but its WebSocket does not. A proxy in between must pass WebSockets on.";
  return SILENT;
}
