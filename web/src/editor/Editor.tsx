import { acceptCompletion } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, indentLess, insertTab } from "@codemirror/commands";
import { indentUnit } from "@codemirror/language";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { openSearchPanel, search, searchKeymap } from "@codemirror/search";
import { Annotation, Compartment, EditorState, type Extension, type Text } from "@codemirror/state";
import { EditorView, keymap, lineNumbers, placeholder, type ViewUpdate } from "@codemirror/view";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { changeBetween } from "../change";
import { isFast } from "../frames";
import { useKeys } from "../keys";
import type { Problem, State } from "../protocol";
import { breakpointLines, breakpoints, setBreakpoints, toggleBreakpoint } from "./breakpoints";
import { NO_MARKS, type RunMarks, runMarks, setRunMarks } from "./run-marks";

/** Where to put the cursor. No line is the end of the text. Each new one gives the editor the focus. */
export interface Target {
  draft: string;
  text: "source" | "description";
  line: number | null;
  column: number;
}

interface Props {
  label: string;
  hint: string;
  language: Extension;
  source: string;
  isReadOnly: boolean;
  isHidden: boolean;
  problems: Problem[];
  state: State | null;
  target: Target | null;
  /** Each rise of this opens the search panel. */
  searches: number;
  /** A text that does not run has none. */
  breakpoints: number[] | null;
  onEdit(source: string): void;
  onBreakpoints(lines: number[]): void;
}

/** A line that has run once or twice is not hot, even if no other has run more. */
const LEAST_HOT = 10;

const languageSlot = new Compartment();
/** Marks a change that comes from the draft. Reporting it back could put older text in place of newer. */
const fromDraft = Annotation.define<boolean>();

/** How long after Escape the Tab key leaves the editor. */
const WAY_OUT_MS = 3000;
const TAB = {
  key: "Tab",
  run: (view: EditorView): boolean => acceptCompletion(view) || (!view.state.readOnly && insertTab(view)),
  shift: indentLess,
};
/** It hears Escape even when that also closes a list or ends a selection. */
const wayOut = EditorView.domEventObservers({
  keydown: ({ key }, view) => key === "Escape" && view.setTabFocusMode(WAY_OUT_MS),
});

export function Editor(props: Props): JSX.Element {
  const { language, source, problems, state, target, searches } = props;
  const parent = useRef<HTMLDivElement>(null);
  const editor = useRef<EditorView | null>(null);
  const latest = useRef(props);
  latest.current = props;
  /** The text that the page knows the editor to have. */
  const reported = useRef(source);
  /** The user has put the cursor somewhere. */
  const hasCursor = useRef(false);

  useLayoutEffect(() => {
    const report = (update: ViewUpdate): void => {
      hasCursor.current ||= update.view.hasFocus;
      if (update.transactions.some((transaction) => transaction.annotation(fromDraft))) return;
      if (update.docChanged && update.state.doc.toString() !== reported.current) {
        reported.current = update.state.doc.toString();
        latest.current.onEdit(reported.current);
      }
      if (!props.breakpoints) return;
      const lines = breakpointLines(update.state);
      if (lines.join() !== breakpointLines(update.startState).join()) latest.current.onBreakpoints(lines);
    };
    const view = new EditorView({
      parent: parent.current ?? undefined,
      doc: reported.current,
      extensions: [
        props.breakpoints ? [breakpoints(props.breakpoints), runMarks] : lineNumbers(),
        history(),
        search({ top: true }),
        EditorView.lineWrapping,
        EditorState.tabSize.of(8),
        EditorState.readOnly.of(props.isReadOnly),
        languageSlot.of([]),
        indentUnit.of("\t"),
        keymap.of([TAB, ...defaultKeymap, ...historyKeymap, ...searchKeymap]),
        wayOut,
        placeholder(props.hint),
        EditorView.contentAttributes.of({
          "aria-label": props.label,
          "aria-description": "Tab indents. Escape and then Tab leaves.",
          tabindex: "0",
        }),
        EditorView.updateListener.of(report),
      ],
    });
    editor.current = view;
    return () => view.destroy();
  }, []);

  useLayoutEffect(() => editor.current?.dispatch({ effects: languageSlot.reconfigure(language) }), [language]);

  // Something else has changed this draft, such as another tab.
  useLayoutEffect(() => {
    const view = editor.current;
    const lines = props.breakpoints;
    if (!view || (source === reported.current && (!lines || lines.join() === breakpointLines(view.state).join())))
      return;
    reported.current = source;
    view.dispatch({
      changes: changeBetween(view.state.doc.toString(), view.state.toText(source).toString()),
      effects: lines ? setBreakpoints.of(lines) : [],
      annotations: fromDraft.of(true),
    });
  }, [source, props.breakpoints]);

  const toggleHere = (): void => {
    const view = editor.current;
    if (!view) return;
    const cursorLine = view.state.doc.lineAt(view.state.selection.main.head).number;
    const line = hasCursor.current ? cursorLine : (state?.line ?? cursorLine);
    toggleBreakpoint(view, line);
    scrollToLine(view, line);
  };
  useKeys(props.breakpoints && !props.isHidden ? [{ keys: "F9", onClick: toggleHere }] : []);

  useLayoutEffect(() => {
    const view = editor.current;
    if (!view) return;
    const diagnostics = problems.flatMap((problem) => diagnostic(problem, view.state.doc));
    view.dispatch(setDiagnostics(view.state, diagnostics));
  }, [problems]);

  useLayoutEffect(() => {
    const view = editor.current;
    if (!view || !target) return;
    const { doc } = view.state;
    const anchor = target.line === null ? doc.length : position(doc, Math.min(target.line, doc.lines), target.column);
    view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: "center" }) });
    view.focus();
  }, [target]);

  const shownSearches = useRef(searches);
  useLayoutEffect(() => {
    if (editor.current && searches > shownSearches.current) openSearchPanel(editor.current);
    shownSearches.current = searches;
  }, [searches]);

  const shownStep = useRef(0);
  useLayoutEffect(() => {
    const view = editor.current;
    if (!view) return;
    const marks = marksOf(state);
    view.dispatch({ effects: setRunMarks.of(marks) });
    // Loading a program must not scroll away from where someone is typing, nor must a redraw at the same step.
    // Following a fast run would only make the text shake.
    const hasMoved = state !== null && (state.step !== shownStep.current || marks.isFault);
    if (isFast(state)) return;
    shownStep.current = state?.step ?? 0;
    if (hasMoved && marks.line !== null && (state.step > 0 || !view.hasFocus)) scrollToLine(view, marks.line);
  }, [state]);

  return <div class="editor" hidden={props.isHidden} ref={parent} />;
}

/** It scrolls the editor alone. On a phone, the page must stay on the part that is being watched. */
function scrollToLine(view: EditorView, line: number): void {
  const { doc } = view.state;
  const { top, bottom } = view.lineBlockAt(doc.line(Math.min(line, doc.lines)).from);
  const { scrollTop, clientHeight } = view.scrollDOM;
  const margin = Math.min(2 * view.defaultLineHeight, clientHeight / 4);
  if (top < scrollTop + margin || bottom > scrollTop + clientHeight - margin) {
    view.scrollDOM.scrollTop = top - clientHeight / 3;
  }
}

function marksOf(state: State | null): RunMarks {
  if (state === null) return NO_MARKS;
  return {
    line: state.status === "halted" ? null : state.line,
    isFault: state.error !== null,
    lastLine: state.last?.line ?? null,
    counts: state.counts,
    hottest: state.counts.reduce((most, count) => Math.max(most, count), LEAST_HOT),
  };
}

/** The session counts characters, and the editor counts UTF-16 units. */
function position(text: Text, line: number, column: number): number {
  const { from, text: content } = text.line(line);
  return from + [...content].slice(0, column - 1).join("").length;
}

function diagnostic({ severity, message, help, line, columns }: Problem, text: Text): Diagnostic[] {
  if (line === null || line > text.lines) return [];
  return [
    {
      from: position(text, line, columns?.[0] ?? 1),
      to: position(text, line, columns?.[1] ?? 1),
      severity,
      message: help ? `${message}\n${help}` : message,
    },
  ];
}
