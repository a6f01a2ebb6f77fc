// Highlighting, completion and hover help for any machine, from its instruction table.

import {
  autocompletion,
  type CompletionContext,
  type CompletionResult,
  completeAnyWord,
} from "@codemirror/autocomplete";
import { StreamLanguage, type StringStream, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { type EditorView, hoverTooltip, type Tooltip } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import type { Instruction, MachineInfo } from "../protocol";

/** What may stand on a line before its mnemonic: white space and labels. */
const LINE_START = /^\s*([\p{L}\d_.]+:\s*)*$/u;

interface Context {
  inComment: boolean;
}

export function language(machine: MachineInfo): Extension {
  const find = (word: string): Instruction | undefined =>
    machine.instructions.find((it) => it.mnemonic.toLowerCase() === word.toLowerCase());
  const lineComments = machine.commentMarkers.filter((marker) => marker !== "/*");

  const token = (stream: StringStream, context: Context): string | null => {
    if (context.inComment || (machine.commentMarkers.includes("/*") && stream.match("/*"))) {
      context.inComment = !stream.match(/^.*?\*\//);
      if (context.inComment) stream.skipToEnd();
      return "comment";
    }
    if (lineComments.some((marker) => stream.match(marker))) {
      stream.skipToEnd();
      return "comment";
    }
    if (stream.match(/^("[^"]*"|'[^']*'|“[^”]*”)/)) return "string";
    if (stream.match(/^[+-]?\d[\w.]*/)) return "number";
    if (stream.match(/^[\p{L}\d_.]+:/u)) return "labelName";
    const isFirst = LINE_START.test(stream.string.slice(0, stream.pos));
    if (stream.match(/^[\p{L}\d_.]+/u)) {
      if (isFirst && find(stream.current())) return "keyword";
      return /^(\.|\p{Lu}\p{Ll}.)/u.test(stream.current()) ? "labelName" : "variableName";
    }
    stream.next();
    return null;
  };

  const mnemonics = machine.instructions.filter((it) => find(it.mnemonic) === it);
  const complete = (context: CompletionContext): CompletionResult | null | Promise<CompletionResult | null> => {
    const line = context.state.doc.lineAt(context.pos);
    const from = context.matchBefore(/\w+/)?.from ?? context.pos;
    const before = line.text.slice(0, from - line.from);
    // Operands are mostly single letters, where a list popping up would swallow the Enter that ends the line.
    if (!LINE_START.test(before)) return context.explicit ? completeAnyWord(context) : null;
    const typed = line.text.slice(from - line.from, context.pos - line.from);
    if (!context.explicit && (!/^[a-z]/i.test(typed) || find(typed))) return null;
    return {
      from,
      options: mnemonics.map((it) => ({
        label: it.mnemonic,
        detail: it.syntax.slice(it.mnemonic.length),
        info: it.help,
      })),
    };
  };

  const explain = (view: EditorView, position: number): Tooltip | null => {
    const word = view.state.wordAt(position);
    const isFirst = word && LINE_START.test(view.state.sliceDoc(view.state.doc.lineAt(position).from, word.from));
    const instruction = isFirst ? find(view.state.sliceDoc(word.from, word.to)) : undefined;
    if (!word || !instruction) return null;
    const dom = Object.assign(document.createElement("div"), { className: "hover-help" });
    dom.append(Object.assign(document.createElement("code"), { textContent: instruction.syntax }), instruction.help);
    return { pos: word.from, end: word.to, above: true, create: () => ({ dom }) };
  };

  return [
    StreamLanguage.define<Context>({
      token,
      startState: () => ({ inComment: false }),
      languageData: { commentTokens: { line: lineComments[0] } },
    }),
    syntaxHighlighting(classHighlighter),
    autocompletion({ override: [complete], icons: false }),
    hoverTooltip(explain),
  ];
}
