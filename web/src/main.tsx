import { render } from "preact";
import { App } from "./App";
import type { Setup } from "./protocol";
import { Session } from "./session";
import "./styles/theme.css";
import "./styles/layout.css";
import "./styles/editor.css";
import "./styles/machine.css";

const root = document.getElementById("app") as HTMLElement;
try {
  const setup = (await (await fetch("/api/setup")).json()) as Setup;
  render(<App setup={setup} session={new Session(setup.maxMessageBytes)} />, root);
} catch {
  root.textContent = "The server is not answering. Start `cogbox serve`, and reload this page. Your drafts are kept.";
}
