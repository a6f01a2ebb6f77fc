// What a run shows in the editor: the current line, a fault, and each line's count as heat.

import { type Extension, StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, GutterMarker, gutter } from "@codemirror/view";
import { compact, counted } from "../format";

export interface RunMarks {
  line: number | null;
  isFault: boolean;
  /** The line that has just run. */
  lastLine: number | null;
  /** From line 1. */
  counts: number[];
  hottest: number;
}

export const NO_MARKS: RunMarks = { line: null, isFault: false, lastLine: null, counts: [], hottest: 0 };

export const setRunMarks = StateEffect.define<RunMarks>();

const marks = StateField.define<RunMarks>({
  create: () => NO_MARKS,
  // An edit makes them the marks of another program.
  update: (before, transaction) =>
    transaction.effects.find((effect) => effect.is(setRunMarks))?.value ?? (transaction.docChanged ? NO_MARKS : before),
});

class Heat extends GutterMarker {
  constructor(
    readonly count: number,
    readonly heat: number,
  ) {
    super();
  }

  override eq(other: Heat): boolean {
    return this.count === other.count && this.heat === other.heat;
  }

  override toDOM(): Node {
    const element = Object.assign(document.createElement("div"), {
      className: "heat",
      textContent: compact(this.count),
      title: counted(this.count, "step"),
    });
    element.style.setProperty("--heat", this.heat.toFixed(2));
    return element;
  }
}

export const runMarks: Extension = [
  marks,
  EditorView.decorations.compute([marks], (state) => {
    const { line, isFault, lastLine } = state.field(marks);
    const mark = (number: number | null, name: string) =>
      number === null || number > state.doc.lines
        ? []
        : Decoration.line({ class: name }).range(state.doc.line(number).from);
    return Decoration.set(
      [mark(line, isFault ? "fault-line" : "current-line"), mark(lastLine, "last-line")].flat(),
      true,
    );
  }),
  gutter({
    class: "heat-gutter",
    lineMarker(view, line) {
      const { counts, hottest } = view.state.field(marks);
      const count = counts[view.state.doc.lineAt(line.from).number - 1];
      return count ? new Heat(count, Math.sqrt(count / hottest)) : null;
    },
    lineMarkerChange: (update) => update.state.field(marks) !== update.startState.field(marks),
  }),
];
