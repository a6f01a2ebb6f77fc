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
import type { Vocabulary } from "./vocabulary";

/** White space and labels that end in a colon. */
const LINE_START = /^\s*([^\s:"]+:\s*)*$/u;
/** One word, which on many machines is a label. */
const BARE_LABEL = /^\s*([^\s\d,:".][^\s,:"]*)(,\s*|\s+)$/u;
/** A first word with a sign in it, such as `DONE?` or `+1`, and the word after it. */
const SIGNED_LABEL = /^([^\s,:;"]*[^\s,:;"\p{L}\d_][^\s,:;"]*)[\s,:]+([\w.]+)/u;
/** The rest of a string, with its closing quote. */
const STRING_END = /^(\\.|[^"\\])*"/;

interface Context {
  inComment: boolean;
  inString: boolean;
}

export function language(machine: MachineInfo, { spellings, symbols, hasLongStrings }: Vocabulary): Extension {
  const typable = machine.instructions.filter((it) => it.canBeTyped && it.syntax.startsWith(it.mnemonic));
  const isSpelling = (word: string): boolean => spellings.some((it) => it.toLowerCase() === word.toLowerCase());
  const find = (word: string): Instruction | undefined =>
    typable.find((it) => it.mnemonic.toLowerCase() === word.toLowerCase()) ??
    // A mnemonic may run on into an operand, as in `BRnz`.
    typable.find(
      ({ mnemonic, syntax }) =>
        /^\S/.test(syntax.slice(mnemonic.length)) &&
        word.toLowerCase().startsWith(mnemonic.toLowerCase()) &&
        isSpelling(word.slice(mnemonic.length)),
    );
  /** Whether a mnemonic may come after this start of a line. */
  const awaitsMnemonic = (before: string): boolean => {
    const label = BARE_LABEL.exec(before)?.[1];
    return LINE_START.test(before) || (label !== undefined && !find(label));
  };
  const lineComments = machine.commentMarkers.filter((marker) => marker !== "/*");

  const token = (stream: StringStream, context: Context): string | null => {
    if (context.inString || (hasLongStrings && !context.inComment && stream.match('"'))) {
      context.inString = !stream.match(STRING_END);
      if (context.inString) stream.skipToEnd();
      return "string";
    }
    if (context.inComment || (machine.commentMarkers.includes("/*") && stream.match("/*"))) {
      context.inComment = !stream.match(/^.*?\*\//);
      if (context.inComment) stream.skipToEnd();
      return "comment";
    }
    if (lineComments.some((marker) => stream.match(marker))) {
      stream.skipToEnd();
      return "comment";
    }
    const before = stream.string.slice(0, stream.pos);
    const [, label, after] = (before.trim() === "" && SIGNED_LABEL.exec(stream.string.slice(stream.pos))) || [];
    if (label && after && !find(label) && find(after) && stream.match(label)) return "labelName";
    // A quote within a word, as in `IT'S`, opens nothing.
    if (/[\p{L}\d]$/u.test(before) && stream.match(/^'\w*/)) return "variableName";
    if (stream.match(/^("[^"]*"|'[^']*'|“[^”]*”)/)) return "string";
    if (stream.match(/^(#?[+-]?\d[\w.]*|[xX][\dA-Fa-f]+\b)/)) return "number";
    if (stream.match(/^([\p{L}\d_.]+:|\([\w.$:]+\)|@[a-zA-Z_.$][\w.$:]*)/u)) return "labelName";
    if (stream.match(/^[\p{L}\d_.]+/u)) {
      if (awaitsMnemonic(before) && find(stream.current())) return "keyword";
      if (typable.length === 0 && isSpelling(stream.current())) return "keyword";
      const next = /^,?\s*([\w.]+)/.exec(stream.string.slice(stream.pos))?.[1];
      if (before.trim() === "" && next && find(next)) return "labelName";
      return /^(\.|\p{Lu}\p{Ll}.)/u.test(stream.current()) ? "labelName" : "variableName";
    }
    stream.next();
    return null;
  };

  const mnemonics = typable.filter((it) => find(it.mnemonic) === it);
  const known = [...symbols, ...spellings.filter((word) => /^\w{3,}$/.test(word))];
  const completeOperand = async (context: CompletionContext, from: number, typed: string) => {
    if (!context.explicit) {
      const isBegun = typed.length >= 2 && !known.includes(typed) && known.some((word) => word.startsWith(typed));
      return isBegun ? { from, options: known.map((label) => ({ label })) } : null;
    }
    const own = (await completeAnyWord(context))?.options.map(({ label }) => label) ?? [];
    return { from, options: [...new Set([...known, ...own])].map((label) => ({ label })) };
  };
  const complete = (context: CompletionContext): CompletionResult | null | Promise<CompletionResult | null> => {
    const line = context.state.doc.lineAt(context.pos);
    const from = context.matchBefore(/[\w.]+/)?.from ?? context.pos;
    const before = line.text.slice(0, from - line.from);
    const typed = line.text.slice(from - line.from, context.pos - line.from);
    if (!awaitsMnemonic(before) || typable.length === 0) return completeOperand(context, from, typed);
    if (!context.explicit && (!/^[a-z.]/i.test(typed) || find(typed))) return null;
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
    const isFirst = word && awaitsMnemonic(view.state.sliceDoc(view.state.doc.lineAt(position).from, word.from));
    const instruction = isFirst ? find(view.state.sliceDoc(word.from, word.to)) : undefined;
    if (!word || !instruction) return null;
    const dom = Object.assign(document.createElement("div"), { className: "hover-help" });
    dom.append(Object.assign(document.createElement("code"), { textContent: instruction.syntax }), instruction.help);
    return { pos: word.from, end: word.to, above: true, create: () => ({ dom }) };
  };

  return [
    StreamLanguage.define<Context>({
      token,
      startState: () => ({ inComment: false, inString: false }),
      languageData: { commentTokens: { line: lineComments[0] } },
    }),
    syntaxHighlighting(classHighlighter),
    // Any word may be a new label, so neither Enter nor Tab takes a completion that has not been chosen.
    autocompletion({ override: [complete], icons: false, selectOnOpen: false }),
    hoverTooltip(explain),
  ];
}
