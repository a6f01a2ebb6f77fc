// Breakpoints in the gutter. They move with their lines as the text is edited.

import {
  type ChangeDesc,
  type EditorState,
  type Extension,
  type Line,
  StateEffect,
  StateField,
  type Text,
} from "@codemirror/state";
import { type BlockInfo, type EditorView, GutterMarker, gutter, lineNumbers } from "@codemirror/view";

/** Gives the numbers of all the lines that have one. */
export const setBreakpoints = StateEffect.define<number[]>();

const dot = new (class extends GutterMarker {
  override elementClass = "breakpoint";
})();

/** The start of each line that has one. */
const positions = StateField.define<number[]>({
  create: () => [],
  update(before, { changes, effects, startState, newDoc }) {
    const lines = effects.find((effect) => effect.is(setBreakpoints))?.value;
    if (lines) return startsOf(lines, newDoc);
    if (changes.empty) return before;
    const kept = before.filter((position) => !isDeleted(startState.doc.lineAt(position), changes));
    return [...new Set(kept.map((position) => newDoc.lineAt(changes.mapPos(position, 1)).from))];
  },
});

function startsOf(lines: number[], text: Text): number[] {
  return lines.filter((line) => line >= 1 && line <= text.lines).map((line) => text.line(line).from);
}

/** A line is gone when all its words are, and one of its line ends with them. */
function isDeleted({ from, to, text }: Line, changes: ChangeDesc): boolean {
  const first = to - text.trimStart().length;
  const last = from + text.trimEnd().length;
  let isGone = false;
  changes.iterChangedRanges((start, end) => {
    isGone ||= start <= first && end >= last && (start < from || end > to);
  });
  return isGone;
}

export function breakpointLines(state: EditorState): number[] {
  return state.field(positions).map((position) => state.doc.lineAt(position).number);
}

export function toggleBreakpoint(view: EditorView, line: number): void {
  const lines = breakpointLines(view.state);
  view.dispatch({
    effects: setBreakpoints.of(lines.includes(line) ? lines.filter((it) => it !== line) : [...lines, line]),
  });
}

const domEventHandlers = {
  mousedown(view: EditorView, { from }: BlockInfo): boolean {
    toggleBreakpoint(view, view.state.doc.lineAt(from).number);
    return true;
  },
};

/** It starts with breakpoints on these lines. */
export const breakpoints = (lines: number[]): Extension => [
  positions.init(({ doc }) => startsOf(lines, doc)),
  gutter({
    class: "breakpoint-gutter",
    renderEmptyElements: true,
    lineMarker: (view, line) => (view.state.field(positions).includes(line.from) ? dot : null),
    lineMarkerChange: (update) => update.state.field(positions) !== update.startState.field(positions),
    domEventHandlers,
  }),
  lineNumbers({ domEventHandlers }),
];
