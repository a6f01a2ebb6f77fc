import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { counted } from "../format";
import type { Region } from "../protocol";
import { Grid } from "./Grid";
import { Listing } from "./Listing";
import { Line, Pile, Row } from "./structures";

/** A region, drawn as what it is. Code can be seen as a list of instructions, or as a grid of words. */
export function RegionView({ region }: { region: Region }): JSX.Element {
  const { name, kind, start, end, columns } = region;
  const [isGrid, setGrid] = useState(columns !== null);
  const Drawing = { queue: Row, tape: Row, stack: Pile, memory: Grid, code: isGrid ? Grid : Listing, text: Line }[kind];
  const title = kind === "text" ? `${name} buffer` : kind === "code" || name === kind ? name : `${kind} ${name}`;
  return (
    <section class={`region ${kind}`} aria-label={title}>
      <div class="region-head">
        <h2>
          {title} {kind !== "text" && <small>{counted(end - start, "cell")}</small>}
        </h2>
        {kind === "code" && (
          <button type="button" class="quiet" onClick={() => setGrid(!isGrid)}>
            {isGrid ? "Show as a list" : "Show as a grid"}
          </button>
        )}
      </div>
      {end > start ? <Drawing region={region} /> : <p class="empty">empty</p>}
    </section>
  );
}
