import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { compact, counted } from "../format";
import type { GrowthResult } from "../protocol";

const INPUTS = {
  random: "n random numbers",
  sorted: "n sorted numbers",
  reversed: "n falling numbers",
  n: "the number n",
};
const PLOT = { left: 52, right: 545, top: 12, bottom: 262 };

interface Props {
  growth: GrowthResult | "measuring" | null;
  canRun: boolean;
  onMeasure(generate: string, count: boolean): void;
}

export function GrowthPanel({ growth, canRun, onMeasure }: Props): JSX.Element {
  const [generate, setGenerate] = useState("random");
  const [count, setCount] = useState(false);
  return (
    <div class="growth">
      <div class="row">
        <select
          aria-label="Input of size n"
          value={generate}
          onChange={(event) => setGenerate(event.currentTarget.value)}
        >
          {Object.entries(INPUTS).map(([value, label]) => (
            <option key={value} value={value}>
              {label}
            </option>
          ))}
        </select>
        <label class="choice">
          <input
            type="checkbox"
            checked={count}
            disabled={generate === "n"}
            onChange={(event) => setCount(event.currentTarget.checked)}
          />
          their count first
        </label>
        <button
          type="button"
          class="primary"
          disabled={!canRun || growth === "measuring"}
          onClick={() => onMeasure(generate, count)}
        >
          {growth === "measuring" ? "Measuring…" : "Measure"}
        </button>
      </div>
      {growth && growth !== "measuring" ? (
        <div aria-live="polite">
          <p>
            Growth of the steps is <strong>{growth.steps}</strong>
            <br />
            Growth of the memory is <strong>{growth.memory}</strong>
          </p>
          {growth.failure && <p class="failure">{growth.failure}</p>}
          {growth.points.length > 0 && <Chart points={growth.points} />}
        </div>
      ) : (
        <p class="hint">Runs the program on ever larger inputs, and shows how its steps grow.</p>
      )}
    </div>
  );
}

/** A logarithmic axis over whole powers of ten. */
function axis(values: number[], from: number, to: number): { ticks: number[]; at(value: number): number } {
  const logs = values.map((value) => Math.log10(Math.max(value, 1)));
  const low = Math.floor(Math.min(...logs));
  const high = Math.ceil(Math.max(low + 1, ...logs));
  return {
    ticks: Array.from({ length: high - low + 1 }, (_, offset) => 10 ** (low + offset)),
    at: (value) => from + ((to - from) * (Math.log10(Math.max(value, 1)) - low)) / (high - low),
  };
}

function Chart({ points }: Pick<GrowthResult, "points">): JSX.Element {
  const x = axis(
    points.map((point) => point.n),
    PLOT.left,
    PLOT.right,
  );
  const y = axis(
    points.map((point) => point.steps),
    PLOT.bottom,
    PLOT.top,
  );
  return (
    <svg class="chart" viewBox="0 0 560 305" role="img" aria-label="Steps against input size, on logarithmic axes">
      {x.ticks.map((tick) => (
        <g key={tick}>
          <path d={`M${x.at(tick)} ${PLOT.top}V${PLOT.bottom}`} />
          <text x={x.at(tick)} y={PLOT.bottom + 17} text-anchor="middle">
            {compact(tick)}
          </text>
        </g>
      ))}
      {y.ticks.map((tick) => (
        <g key={tick}>
          <path d={`M${PLOT.left} ${y.at(tick)}H${PLOT.right}`} />
          <text x={PLOT.left - 7} y={y.at(tick) + 4} text-anchor="end">
            {compact(tick)}
          </text>
        </g>
      ))}
      <text x={(PLOT.left + PLOT.right) / 2} y={300} text-anchor="middle">
        steps against input size n
      </text>
      <polyline points={points.map(({ n, steps }) => `${x.at(n)},${y.at(steps)}`).join(" ")} />
      {points.map(({ n, steps }) => (
        <circle key={n} cx={x.at(n)} cy={y.at(steps)} r={3.5}>
          <title>{`n = ${n}: ${counted(steps, "step")}`}</title>
        </circle>
      ))}
    </svg>
  );
}
