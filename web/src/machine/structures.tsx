// Queues, tapes, stacks and line buffers, each drawn as what it is.

import type { JSX } from "preact";
import type { Cell, Region } from "../protocol";
import { ROW_HEIGHT, useDrawing } from "./drawing";
import { Scroller } from "./Scroller";
import { isSamePlace, useScene } from "./scene";

const LEAST_WIDTH = 3.25;

/** A queue from its front to its back, or a tape with its head. */
export function Row({ region }: { region: Region }): JSX.Element {
  const { start, end, cursor, kind } = region;
  const { value, address, width, focus, want } = useDrawing(region);
  const mark = (index: number): string => {
    if (kind === "tape") return index === cursor ? "head" : "";
    return index === start ? "front" : index === end - 1 ? "back" : "";
  };
  return (
    <Scroller
      direction="horizontal"
      count={end - start}
      size={Math.max(LEAST_WIDTH, width + 0.5)}
      focus={focus - start}
      onRange={(first, last) => want(start + first, start + last)}
    >
      {(item) => (
        <>
          <span class="mark">{mark(start + item)}</span>
          {value(start + item)}
          <span class="address">{address(start + item)}</span>
        </>
      )}
    </Scroller>
  );
}

/** A stack, with its top uppermost, and with the names of the variables that live in it. */
export function Pile({ region }: { region: Region }): JSX.Element {
  const { start, end } = region;
  const { state } = useScene();
  const { value, address, width, focus, want } = useDrawing(region);
  const variableAt = (index: number) =>
    state.variables.find(({ place }) => isSamePlace(place, { region: region.id, index }));
  const entry = (index: number): JSX.Element => {
    const variable = variableAt(index);
    const above = variableAt(index + 1);
    const owner =
      variable && variable.frame !== above?.frame ? state.callStack[variable.frame ?? -1]?.function : undefined;
    const role = state.isCompiled ? <i>{above ? "return to" : ""}</i> : index === end - 1 && <b class="mark">top</b>;
    return (
      <div
        class={owner && index < end - 1 ? "entry frame-top" : "entry"}
        style={{ "--word": `${Math.max(LEAST_WIDTH, width)}rem` }}
      >
        <span class="address">{address(index)}</span>
        {value(index)}
        <span class="name">{variable?.name ?? role}</span>
        {owner && <span class="owner">{owner}</span>}
      </div>
    );
  };
  return (
    <Scroller
      direction="vertical"
      count={end - start}
      size={ROW_HEIGHT}
      focus={end - 1 - focus}
      onRange={(first, last) => want(end - last, end - first)}
    >
      {(item) => entry(end - 1 - item)}
    </Scroller>
  );
}

/** A line buffer, with its position. */
export function Line({ region }: { region: Region }): JSX.Element {
  const part = (keep: (cell: Cell) => boolean): string =>
    String.fromCharCode(...region.cells.filter(keep).map((cell) => cell.value));
  const position = region.cursor ?? 0;
  return (
    <p class="buffer">
      {part((cell) => cell.index < position)}
      <span class="caret" title={`position ${position}`} />
      {part((cell) => cell.index >= position)}
    </p>
  );
}
