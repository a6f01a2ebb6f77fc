// Each kind of region, drawn as what it is.

import type { JSX } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import { formatValue } from "../format";
import type { Cell, Region } from "../protocol";
import { Scroller } from "./Scroller";
import { isSamePlace, useScene, Value } from "./Value";

const ROW_PIXELS = 27;
/** Cells are fetched in blocks of this many, so that scrolling seldom waits for the server. */
const BLOCK = 128;

interface Drawing {
  cell(index: number): Cell | undefined;
  address(index: number): number;
  value(index: number, natural?: string): JSX.Element;
  /** The pixels that the widest value needs. */
  width: number;
  /** Asks for the cells from one index up to another. */
  want(start: number, end: number): void;
}

function useDrawing(region: Region): Drawing {
  const { session, form } = useScene();
  const [[from, to], setWanted] = useState([0, 0]);
  useEffect(() => {
    if (to > from && region.end - region.start > BLOCK / 2) session.look(region.id, from, to);
  }, [from, to, region.end - region.start > BLOCK / 2]);
  const cells = new Map(region.cells.map((cell) => [cell.index, cell]));
  const address = (index: number): number => (region.kind === "queue" ? index - region.start : index * region.stride);
  // The width only grows, so that scrolling past long values does not make the layout flicker.
  const seen = useMemo(() => ({ longest: 0 }), [form]);
  seen.longest = Math.max(seen.longest, ...region.cells.map((cell) => formatValue(cell.value, form).length));
  return {
    cell: (index) => cells.get(index),
    address,
    width: seen.longest <= 4 ? 52 : seen.longest <= 7 ? 74 : 98,
    want: (start, end) => setWanted([(Math.floor(start / BLOCK) - 1) * BLOCK, (Math.ceil(end / BLOCK) + 1) * BLOCK]),
    value: (index, natural) => (
      <Value
        key={index}
        name={`${region.name}[${address(index)}]`}
        place={{ region: region.id, index }}
        value={cells.get(index)?.value}
        natural={natural}
        isTabStop={index === region.focus}
        isCurrent={index === region.cursor}
      />
    ),
  };
}

/** A queue from its front to its back, or a tape with its head. */
export function Row({ region }: { region: Region }): JSX.Element {
  const { start, end, cursor, kind } = region;
  const { value, address, width, want } = useDrawing(region);
  const mark = (index: number): string => {
    if (kind === "tape") return index === cursor ? "▼ head" : "";
    return index === start ? "◂ front" : index === end - 1 ? "back ◂" : "";
  };
  return (
    <Scroller
      direction="horizontal"
      count={end - start}
      size={width}
      focus={region.focus - start}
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
  const { value, address, want } = useDrawing(region);
  const variableAt = (index: number) =>
    state.variables.find(({ place }) => isSamePlace(place, { region: region.id, index }));
  const entry = (index: number): JSX.Element => {
    const [variable, above] = [variableAt(index), variableAt(index + 1)];
    const owner =
      variable && variable.frame !== above?.frame ? state.callStack[variable.frame ?? -1]?.function : undefined;
    return (
      <div class={owner && index < end - 1 ? "entry frame-top" : "entry"}>
        <span class="address">{address(index)}</span>
        {value(index)}
        <span class="name">
          {variable?.name ?? (state.isCompiled ? <i>{above ? "return to" : ""}</i> : index === end - 1 && <b>◂ top</b>)}
        </span>
        {owner && <span class="owner">{owner}</span>}
      </div>
    );
  };
  return (
    <Scroller
      direction="vertical"
      count={end - start}
      size={ROW_PIXELS}
      focus={end - 1 - region.focus}
      onRange={(first, last) => want(end - last, end - first)}
    >
      {(item) => entry(end - 1 - item)}
    </Scroller>
  );
}

/** Cells by address, so many to a row. A machine that names a row's length has decimal words. */
export function Grid({ region }: { region: Region }): JSX.Element {
  const { value, cell, width, want } = useDrawing(region);
  const columns = region.columns ?? (width < 60 ? 10 : 5);
  const across = Array.from({ length: columns }, (_, column) => column);
  const word = (index: number): string | undefined => {
    const held = cell(index)?.value ?? 0;
    return region.columns ? `${held < 0 ? "−" : "+"}${String(Math.abs(held)).padStart(4, "0")}` : undefined;
  };
  const isOver = useScene().state.status === "halted";
  const next = region.cursor === null || isOver ? undefined : cell(region.cursor)?.code;
  return (
    <div class="grid" style={{ "--columns": columns }}>
      <div class="cells" aria-hidden="true">
        <span />
        {across.map((column) => (
          <span key={column} class="address">
            {column}
          </span>
        ))}
      </div>
      <Scroller
        direction="vertical"
        count={Math.ceil(region.end / columns)}
        size={ROW_PIXELS}
        cellsPerItem={columns}
        focus={region.focus}
        onRange={(first, last) => want(first * columns, last * columns)}
      >
        {(row) => (
          <div class="cells">
            <span class="address">{row * columns}</span>
            {across
              .map((column) => row * columns + column)
              .map((index) => index < region.end && value(index, word(index)))}
          </div>
        )}
      </Scroller>
      {next && (
        <p class="hint">
          Cell {region.cursor} is next: <code>{next.text}</code>
        </p>
      )}
    </div>
  );
}

/** Encoded instructions, split into their fields, beside the lines that they came from. */
export function Listing({ region }: { region: Region }): JSX.Element {
  const { state, sourceLines } = useScene();
  const { cell, address, want } = useDrawing(region);
  const entry = (index: number): JSX.Element => {
    const code = cell(index)?.code;
    const isFirst = code?.line != null && code.line !== cell(index - 1)?.code?.line;
    const isWritten = state.written.some((place) => isSamePlace(place, { region: region.id, index }));
    return (
      <div
        class={`instruction${index === region.cursor ? " current" : ""}${isWritten ? " written" : ""}${isFirst ? " first" : ""}`}
      >
        <span class="address">{address(index)}</span>
        <span class="fields">
          {code?.fields.map(([name, held]) => (
            <span key={name} class="field" data-field={name} title={name}>
              {held}
            </span>
          ))}
        </span>
        <code>{code?.text}</code>
        {state.isCompiled && <span class="origin">{isFirst && sourceLines[(code.line ?? 0) - 1]?.trim()}</span>}
      </div>
    );
  };
  const names = cell(region.cursor ?? 0)?.code?.fields.map(([name]) => name) ?? [];
  return (
    <>
      <div class="instruction legend">
        <span class="address" />
        <span class="fields">
          {names.map((name) => (
            <span key={name} class="field" data-field={name}>
              {name.replace(/^op.*/, "op")}
            </span>
          ))}
        </span>
      </div>
      <Scroller direction="vertical" count={region.end} size={ROW_PIXELS - 3} focus={region.focus} onRange={want}>
        {entry}
      </Scroller>
    </>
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
