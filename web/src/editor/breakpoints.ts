// Breakpoints in the gutter. They move with their lines as the text is edited.

import { type EditorState, type Extension, StateEffect, StateField } from "@codemirror/state";
import { type BlockInfo, type EditorView, GutterMarker, gutter, keymap, lineNumbers } from "@codemirror/view";

const toggle = StateEffect.define<number>();

const dot = new (class extends GutterMarker {
  override elementClass = "breakpoint";
})();

/** The start of each line that has one. */
const positions = StateField.define<number[]>({
  create: () => [],
  update(before, transaction) {
    const moved = before.map((position) => transaction.state.doc.lineAt(transaction.changes.mapPos(position, 1)).from);
    const after = new Set(moved);
    for (const effect of transaction.effects) {
      if (effect.is(toggle) && !after.delete(effect.value)) after.add(effect.value);
    }
    return [...after];
  },
});

export function breakpointLines(state: EditorState): number[] {
  return state.field(positions).map((position) => state.doc.lineAt(position).number);
}

function toggleAt(view: EditorView, line: { from: number }): boolean {
  view.dispatch({ effects: toggle.of(line.from) });
  return true;
}

const domEventHandlers = { mousedown: (view: EditorView, line: BlockInfo): boolean => toggleAt(view, line) };

/** It starts with breakpoints on these lines. */
export const breakpoints = (lines: number[]): Extension => [
  positions.init(({ doc }) =>
    lines.filter((line) => line >= 1 && line <= doc.lines).map((line) => doc.line(line).from),
  ),
  gutter({
    class: "breakpoint-gutter",
    renderEmptyElements: true,
    lineMarker: (view, line) => (view.state.field(positions).includes(line.from) ? dot : null),
    lineMarkerChange: (update) =>
      update.transactions.some((transaction) => transaction.effects.some((it) => it.is(toggle))),
    domEventHandlers,
  }),
  lineNumbers({ domEventHandlers }),
  keymap.of([{ key: "F9", run: (view) => toggleAt(view, view.state.doc.lineAt(view.state.selection.main.head)) }]),
];
