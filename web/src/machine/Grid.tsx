import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import type { Region } from "../protocol";
import { CHARACTER_WIDTH, ROW_HEIGHT, useDrawing } from "./drawing";
import { useMeasure } from "./measure";
import { Scroller } from "./Scroller";
import { useScene } from "./scene";

/** The gap between two cells, and the room for a scroll bar, in rem. */
const GAP = 0.125;
const MARGIN = 1.25;

/** Cells by address. A row has as many as fit whole, in a number that suits the machine's addresses. */
export function Grid({ region }: { region: Region }): JSX.Element {
  const { state, machine } = useScene();
  const { value, cell, address, width, focus, want } = useDrawing(region);
  const frame = useRef<HTMLDivElement>(null);
  const measure = useMeasure(frame);
  const heading = address(region.end - 1).length * CHARACTER_WIDTH + 0.25;
  const room = measure.width / measure.rem - heading - MARGIN;
  const choices = machine.addresses.isHex ? [16, 8, 4, 2] : [region.columns ?? 10, 5, 4, 2];
  const columns = choices.find((count) => count * (width + GAP) <= room) ?? 1;
  const across = Array.from({ length: columns }, (_, column) => column);
  const next = region.cursor === null || state.status === "halted" ? undefined : cell(region.cursor)?.code;
  return (
    <div ref={frame} class="grid" style={{ "--columns": columns, "--heading": `${heading}rem` }}>
      <div class="cells" aria-hidden="true">
        <span />
        {across.map((column) => (
          <span key={column} class="address">
            +{(column * region.stride).toString(machine.addresses.isHex ? 16 : 10).toUpperCase()}
          </span>
        ))}
      </div>
      <Scroller
        direction="vertical"
        count={Math.ceil(region.end / columns)}
        size={ROW_HEIGHT}
        cellsPerItem={columns}
        focus={focus}
        onRange={(first, last) => want(first * columns, last * columns)}
      >
        {(row) => (
          <div class="cells">
            <span class="address">{address(row * columns)}</span>
            {across.map((column) => row * columns + column).map((index) => index < region.end && value(index))}
          </div>
        )}
      </Scroller>
      {next && (
        <p class="hint">
          Cell {address(region.cursor ?? 0)} is next: <code>{next.text}</code>
        </p>
      )}
    </div>
  );
}
