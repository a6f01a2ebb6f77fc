import type { JSX } from "preact";
import { compact, counted } from "../format";
import type { Series } from "../protocol";

const PLOT = { left: 52, right: 545, top: 12, bottom: 242 };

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

export function GrowthChart({ series }: { series: Series[] }): JSX.Element | null {
  const all = series.flatMap(({ points }) => points);
  if (all.length === 0) return null;
  const sizes = all.map((point) => point.n);
  const counts = all.map((point) => point.steps);
  const x = axis(sizes, PLOT.left, PLOT.right);
  const y = axis(counts, PLOT.bottom, PLOT.top);
  return (
    <svg class="chart" viewBox="0 0 560 285" role="img" aria-label="Steps against input size, on logarithmic axes">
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
      <text x={(PLOT.left + PLOT.right) / 2} y={280} text-anchor="middle">
        steps against input size n
      </text>
      {series.map(({ name, points }, position) => (
        <g key={position} class={`series-${position}`}>
          <polyline points={points.map(({ n, steps }) => `${x.at(n)},${y.at(steps)}`).join(" ")} />
          {points.map(({ n, steps }) => (
            <circle key={n} cx={x.at(n)} cy={y.at(steps)} r={2.8}>
              <title>{`${name}, n = ${n}: ${counted(steps, "step")}`}</title>
            </circle>
          ))}
        </g>
      ))}
    </svg>
  );
}
