import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { Region } from "../protocol";
import { formatField } from "../words";
import { CHARACTER_WIDTH, ROW_HEIGHT, useDrawing } from "./drawing";
import { Scroller } from "./Scroller";
import { useScene } from "./scene";

const MAX_LABEL_CHARACTERS = 12;

/** Each cell as a word and as an instruction, with its fields, or in a compiled program with its line. */
export function Listing({ region }: { region: Region }): JSX.Element {
  const { state, machine, sourceLines } = useScene();
  const { cell, address, value, width, focus, want } = useDrawing(region);
  const seen = useMemo(() => ({ longestLabel: 0 }), []);
  seen.longestLabel = Math.max(seen.longestLabel, ...region.cells.map(({ code }) => code?.label?.length ?? 0));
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
  const style = {
    "--heading": `${address(region.end - 1).length * CHARACTER_WIDTH + 0.5}rem`,
    "--symbol": `${Math.min(seen.longestLabel, MAX_LABEL_CHARACTERS) * CHARACTER_WIDTH}rem`,
    "--word": `${width + 0.25}rem`,
  };
  return (
    <div class="listing" style={style}>
      <Scroller direction="vertical" count={region.end} size={ROW_HEIGHT} focus={focus} onRange={want}>
        {entry}
      </Scroller>
    </div>
  );
}
