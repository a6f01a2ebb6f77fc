// A test script of Nand to Tetris, with its expected output, as the tests of the open program.

import { newDraft } from "../draft";
import type { OpenedFile } from "../protocol";
import type { Workspace } from "../workspace";

const MACHINE = "hack";

/** The one of the two files that came first, until the other comes. */
let waiting: { script?: OpenedFile; expected?: OpenedFile } = {};

export function takeScriptFiles(
  newScript: OpenedFile | undefined,
  newExpected: OpenedFile | undefined,
  workspace: Workspace,
): void {
  const script = newScript ?? waiting.script;
  const expected = newExpected ?? waiting.expected;
  if (!script || !expected) {
    waiting = { script, expected };
    const lacking = script ? `${stem(script)}.cmp` : `${expected && stem(expected)}.tst`;
    workspace.setNotice(`A test needs a script and its expected output. Open ${lacking} too.`);
    return;
  }
  waiting = {};
  const name = stem(script);
  const fileName = `${/^\s*load\s+([^\s,;]+)\.\w+/m.exec(script.source)?.[1] ?? name}.asm`;
  const tests = { script: { name, script: script.source, expected: expected.source } };
  const open = workspace.latest();
  // A draft keeps the exercise that it has, so the script then gets a copy of the program.
  if (open.machine !== MACHINE || open.description !== null) workspace.open(newDraft(fileName, MACHINE, ""));
  else if (open.exercise) workspace.open(newDraft(fileName, MACHINE, open.source));
  workspace.edit({
    name: fileName,
    exercise: { title: name, statement: "", fileName, starter: "", secretTests: 0, tests },
  });
}

function stem({ name }: OpenedFile): string {
  return name.replace(/\.\w+$/, "");
}
