import type { JSX } from "preact";
import { useMemo, useRef } from "preact/hooks";
import type { Region } from "../protocol";
import { formatField } from "../words";
import { CHARACTER_WIDTH, ROW_HEIGHT, useDrawing } from "./drawing";
import { useMeasure } from "./measure";
import { Scroller } from "./Scroller";
import { useScene } from "./scene";

const MAX_LABEL_CHARACTERS = 12;
/** The gaps between the columns and the room for a scroll bar, in rem. */
const MARGIN = 2.25;
const FOLDED_ROW_HEIGHT = 2.875;

/** Each cell as a word and as an instruction, with its fields, or in a compiled program with its line. */
export function Listing({ region }: { region: Region }): JSX.Element {
  const { state, machine, sourceLines } = useScene();
  const { cell, address, value, width, focus, want } = useDrawing(region);
  const seen = useMemo(() => ({ longestLabel: 0, longestText: 0 }), []);
  seen.longestLabel = Math.max(seen.longestLabel, ...region.cells.map(({ code }) => code?.label?.length ?? 0));
  const texts = region.cells.map(({ code }) => (code?.line == null || code.isData ? 0 : code.text.length));
  seen.longestText = Math.max(seen.longestText, ...texts);
  const frame = useRef<HTMLDivElement>(null);
  const measure = useMeasure(frame);
  const entry = (index: number): JSX.Element => {
    const code = cell(index)?.code;
    const isFirst = code?.line != null && code.line !== cell(index - 1)?.code?.line;
    const isBlank = code?.line == null && cell(index)?.value === 0;
    const isInstruction = code !== undefined && (index === region.cursor || !(code.isData || isBlank));
    const classes = ["instruction", index === region.cursor && "current", isFirst && "first"];
    return (
      <div class={classes.filter(Boolean).join(" ")}>
        <span class="address">{address(index)}</span>
        {!state.isCompiled && <span class="symbol">{code?.label}</span>}
        {!state.isCompiled && value(index)}
        <code>{isInstruction && code.text}</code>
        {state.isCompiled ? (
          <span class="origin">{isFirst && sourceLines[(code.line ?? 0) - 1]?.trim()}</span>
        ) : (
          <span class="fields">
            {isInstruction &&
              code.fields.map(([name, held], position) => (
                <span key={position} class="field">
                  <i>{name.replace(/^operat.*/, "op")}</i> {formatField(held, machine)}
                </span>
              ))}
          </span>
        )}
      </div>
    );
  };
  const heading = address(region.end - 1).length * CHARACTER_WIDTH + 0.5;
  const symbol = Math.min(seen.longestLabel, MAX_LABEL_CHARACTERS) * CHARACTER_WIDTH;
  const word = width + 0.25;
  const needed = heading + symbol + word + seen.longestText * CHARACTER_WIDTH + MARGIN;
  // Where an instruction would be cut, it goes under its word.
  const isFolded = !state.isCompiled && measure.width > 0 && measure.width / measure.rem < Math.min(needed, 32);
  const style = { "--heading": `${heading}rem`, "--symbol": `${symbol}rem`, "--word": `${word}rem` };
  const size = isFolded ? FOLDED_ROW_HEIGHT : ROW_HEIGHT;
  return (
    <div ref={frame} class={isFolded ? "listing folded" : "listing"} style={style}>
      <Scroller direction="vertical" count={region.end} size={size} focus={focus} onRange={want}>
        {entry}
      </Scroller>
    </div>
  );
}
