// What the drawings of all regions have in common.

import type { JSX } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import type { Cell, Region } from "../protocol";
import { formatAddress, formatWord } from "../words";
import { addressOf, useScene } from "./scene";
import { Value } from "./Value";

/** Lengths are in rem, so that they follow the size of the type. */
export const ROW_HEIGHT = 1.75;
export const CHARACTER_WIDTH = 0.4875;
/** Cells are fetched in blocks of this many, so that scrolling seldom waits for the session. */
const BLOCK = 128;

export interface Drawing {
  cell(index: number): Cell | undefined;
  address(index: number): string;
  value(index: number): JSX.Element;
  /** What the widest value needs. */
  width: number;
  /** The cell to keep in view: the one that was looked for, until the run moves on. */
  focus: number;
  /** Asks for the cells from one index up to another. */
  want(start: number, end: number): void;
}

export function useDrawing(region: Region): Drawing {
  const { session, form, machine, found, state } = useScene();
  const [[from, to], setWanted] = useState([0, 0]);
  const isLarge = region.end - region.start > BLOCK / 2;
  // A new run knows nothing of where the page is looking.
  useEffect(() => {
    if (to > from && isLarge) session.look(region.id, from, to);
  }, [from, to, isLarge, state.seed, state.furthest === 0]);
  const stepWhenFound = useMemo(() => state.step, [found]);
  const focus = found?.region === region.id && stepWhenFound === state.step ? found.index : region.focus;

  const cells = new Map(region.cells.map((cell) => [cell.index, cell]));
  // An instruction says nothing as a plain decimal number.
  const showsEncodings = form === "used" && machine.words.digits === 1 && !state.isCompiled;
  const text = (cell: Cell | undefined): string => {
    if (showsEncodings && cell?.code?.line != null && !cell.code.isData) return cell.code.encoding;
    return cell ? formatWord(cell.value, form, machine, cell.form) : "";
  };
  const address = (index: number): string => formatAddress(addressOf(region, index), machine);
  // The width only grows, so that scrolling past long values does not make the layout flicker.
  const seen = useMemo(() => ({ longest: 3 }), [form]);
  seen.longest = Math.max(seen.longest, ...region.cells.map((cell) => text(cell).length));
  return {
    cell: (index) => cells.get(index),
    address,
    focus,
    width: seen.longest * CHARACTER_WIDTH + 0.5,
    want: (start, end) => setWanted([(Math.floor(start / BLOCK) - 1) * BLOCK, (Math.ceil(end / BLOCK) + 1) * BLOCK]),
    value: (index) => (
      <Value
        key={index}
        name={`${region.name}[${addressOf(region, index)}]`}
        place={{ region: region.id, index }}
        text={text(cells.get(index))}
        isBlank={cells.get(index)?.value === 0}
        isTabStop={index === focus}
        isCurrent={index === region.cursor}
      />
    ),
  };
}
