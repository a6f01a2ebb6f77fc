import type { JSX } from "preact";
import { StorageHint } from "../keeping/StorageHint";
import { Dialog } from "../widgets/Dialog";

const STEPS = [
  ["Choose", "Pick a machine and an example at the top, or press New. The Reference tab lists the instructions."],
  ["Run", "Press Run. If the program wants input, type it in the console. Mistakes are listed under the editor."],
  ["Step", "Step runs one line and Back undoes it. The Machine tab shows what that line read and wrote."],
  ["Look back", "Drag the timeline to any step. Click a value to change it, watch it, or find the step that wrote it."],
  ["Test", "In an exercise, press Test. Debug opens a failed test at the step that wrote the first wrong output."],
  [
    "Keep",
    "Your work stays in this browser as you type. Earlier work, above the editor, undoes a loss. Download saves a file.",
  ],
];

const KEYS = [
  ["Ctrl+Enter", "Run or pause"],
  ["F8", "Step"],
  ["F7", "Back"],
  ["F10", "Over a call"],
  ["Shift+F10", "Out of a call"],
  ["F4", "Reset"],
  ["F9", "Breakpoint"],
  ["Ctrl+F", "Find and replace"],
  ["Ctrl+Space", "List words to complete"],
  ["↓, Enter", "Take one from that list"],
  ["Tab", "Indent"],
  ["Esc, Tab", "Leave the editor"],
];

export function Guide({ onClose }: { onClose(): void }): JSX.Element {
  return (
    <Dialog title="The workbench in a minute" onClose={onClose}>
      <ol class="guide">
        {STEPS.map(([title, text]) => (
          <li key={title}>
            <strong>{title}.</strong> {text}
          </li>
        ))}
      </ol>
      <StorageHint />
      <dl class="keys">
        {KEYS.map(([keys, action]) => (
          <div key={keys}>
            <dt>
              <kbd>{keys}</kbd>
            </dt>
            <dd>{action}</dd>
          </div>
        ))}
      </dl>
    </Dialog>
  );
}
