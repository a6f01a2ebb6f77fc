import { render } from "preact";
import { App } from "./App";
import { EmbeddedHost } from "./hosts/embedded";
import { ServerHost } from "./hosts/server";
import { Session } from "./session";
import "./styles/theme.css";
import "./styles/controls.css";
import "./styles/layout.css";
import "./styles/panels.css";
import "./styles/editor.css";
import "./styles/machine.css";
import "./styles/regions.css";
import "./styles/exercise.css";
import "./styles/narrow.css";
import "./styles/forced-colours.css";

const root = document.getElementById("app") as HTMLElement;
/** `scripts/build-page` puts these in the single file. */
const engine = document.getElementById("engine")?.textContent;
const builtInSetup = document.getElementById("setup")?.textContent;
const host = engine && builtInSetup ? new EmbeddedHost(engine, builtInSetup) : new ServerHost();
const message = root.firstElementChild as HTMLElement;
message.textContent = "Starting…";
try {
  const setup = await host.setup();
  message.remove();
  render(<App setup={setup} host={host} session={new Session(host, setup.maxMessageBytes)} />, root);
} catch (error) {
  message.textContent = error instanceof Error ? error.message : String(error);
  root.append(message);
}
