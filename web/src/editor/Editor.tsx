import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import type { Text } from "@codemirror/state";
import { EditorView, keymap, placeholder, type ViewUpdate } from "@codemirror/view";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { MachineInfo, Problem, State } from "../protocol";
import { breakpointLines, breakpoints } from "./breakpoints";
import { language } from "./language";
import { NO_MARKS, type RunMarks, runMarks, setRunMarks } from "./run-marks";

interface Props {
  machine: MachineInfo;
  source: string;
  problems: Problem[];
  state: State | null;
  onEdit(source: string): void;
  onBreakpoints(lines: number[]): void;
}

export function Editor(props: Props): JSX.Element {
  const { machine, source, problems, state } = props;
  const parent = useRef<HTMLDivElement>(null);
  const editor = useRef<EditorView | null>(null);
  const latest = useRef(props);
  latest.current = props;
  /** The text that the page knows the editor to have. */
  const reported = useRef(source);

  useLayoutEffect(() => {
    const report = (update: ViewUpdate): void => {
      if (update.docChanged && update.state.doc.toString() !== reported.current) {
        reported.current = update.state.doc.toString();
        latest.current.onEdit(reported.current);
      }
      const lines = breakpointLines(update.state);
      if (lines.join() !== breakpointLines(update.startState).join()) latest.current.onBreakpoints(lines);
    };
    const view = new EditorView({
      parent: parent.current ?? undefined,
      doc: reported.current,
      extensions: [
        breakpoints,
        runMarks,
        history(),
        EditorView.lineWrapping,
        language(machine),
        keymap.of([...defaultKeymap, ...historyKeymap]),
        placeholder(`Write a ${machine.title} program here. The Reference tab lists the instructions.`),
        EditorView.contentAttributes.of({ "aria-label": "Program", tabindex: "0" }),
        EditorView.updateListener.of(report),
      ],
    });
    editor.current = view;
    latest.current.onBreakpoints([]);
    return () => view.destroy();
  }, [machine]);

  // Another tab has edited this draft.
  useLayoutEffect(() => {
    if (source === reported.current) return;
    reported.current = source;
    editor.current?.dispatch({ changes: { from: 0, to: editor.current.state.doc.length, insert: source } });
  }, [source]);

  useLayoutEffect(() => {
    const view = editor.current;
    view?.dispatch(
      setDiagnostics(
        view.state,
        problems.flatMap((problem) => diagnostic(problem, view.state.doc)),
      ),
    );
  }, [problems]);

  const shownStep = useRef(0);
  useLayoutEffect(() => {
    const [view, marks] = [editor.current, marksOf(state)];
    if (!view) return;
    // Loading a program must not scroll away from where someone is typing, nor must a redraw at the same step.
    const hasMoved =
      state !== null && (state.step !== shownStep.current || marks.isFault) && (state.step > 0 || !view.hasFocus);
    shownStep.current = state?.step ?? 0;
    const line =
      hasMoved && marks.line !== null ? view.state.doc.line(Math.min(marks.line, view.state.doc.lines)) : null;
    view.dispatch({
      effects: [setRunMarks.of(marks), ...(line ? [EditorView.scrollIntoView(line.from, { yMargin: 48 })] : [])],
    });
  }, [state]);

  return <div class="editor" ref={parent} />;
}

function marksOf(state: State | null): RunMarks {
  if (state === null) return NO_MARKS;
  const hottest = state.counts.reduce((most, [, count]) => Math.max(most, count), 0);
  return {
    line: state.status === "halted" ? null : state.line,
    isFault: state.error !== null,
    counts: new Map(state.counts),
    hottest,
  };
}

function diagnostic({ severity, message, help, line, columns, inSettings }: Problem, text: Text): Diagnostic[] {
  if (inSettings || line === null || line > text.lines) return [];
  const { from, text: content } = text.line(line);
  // The server counts characters, and the editor counts UTF-16 units.
  const offset = (column: number): number => from + [...content].slice(0, column - 1).join("").length;
  return [
    {
      from: offset(columns?.[0] ?? 1),
      to: offset(columns?.[1] ?? 1),
      severity,
      message: help ? `${message}\n${help}` : message,
    },
  ];
}
