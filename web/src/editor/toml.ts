// Highlighting for a machine's description.

import { StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { toml } from "@codemirror/legacy-modes/mode/toml";
import type { Extension } from "@codemirror/state";
import { classHighlighter } from "@lezer/highlight";

export const TOML: Extension = [StreamLanguage.define(toml), syntaxHighlighting(classHighlighter)];
