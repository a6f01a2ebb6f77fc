// Where the session lives: in `cogbox serve`, or in a worker of this page. Nothing else differs between the two.

import type { OpenedFile, Reply, Setup } from "../protocol";

export interface Listener {
  /** A new session is there, which knows nothing yet. */
  onOpen(): void;
  onReply(reply: Reply): void;
  /** The session is gone. The host tries to start another. */
  onClose(reason: string): void;
}

export interface Host {
  /** Its errors are in words for the user. */
  setup(): Promise<Setup>;
  /** Reads a file as the command line would. Its errors are in words for the user. */
  open(file: File): Promise<OpenedFile>;
  connect(listener: Listener): void;
  /** Sends a request, as JSON. It says whether there is a session to take it. */
  send(request: string): boolean;
}
