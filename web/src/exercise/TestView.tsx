import type { JSX } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { counted } from "../format";
import type { Lines, TestReport } from "../protocol";
import { Icon } from "../widgets/Icon";
import { Prose } from "../widgets/Prose";

interface Props {
  report: TestReport;
  isOpen: boolean;
  onDebug(): void;
}

export function TestView({ report, isOpen, onDebug }: Props): JSX.Element {
  const { name, before, input, answer, after, verdict } = report;
  const [isShown, setShown] = useState(isOpen);
  useLayoutEffect(() => setShown(isOpen), [isOpen, verdict]);
  const kind = verdict === null ? "untried" : verdict.name === "accepted" ? "passed" : "failed";
  // The rows of a script are too wide to stand side by side.
  const isTable = answer?.[0]?.[0].startsWith("|") ?? false;
  const plain = (texts: string[]): Lines => texts.map((text) => [text, false]);
  return (
    <div class={`test ${kind}`}>
      <div class="test-head">
        <button type="button" class="test-name" aria-expanded={isShown} onClick={() => setShown(!isShown)}>
          <span class="badge">{verdict && <Icon name={kind === "passed" ? "passed" : "close"} />}</span>
          <strong>{name}</strong>
          {verdict && <span class="verdict">{verdict.name.replace("_", " ")}</span>}
          {verdict && <span class="caption">{counted(verdict.steps, "step")}</span>}
        </button>
        {verdict?.name !== "invalid" && (
          <button
            type="button"
            class={kind === "failed" ? undefined : "quiet"}
            aria-label={`Debug ${name}`}
            onClick={onDebug}
          >
            Debug
          </button>
        )}
      </div>
      {isShown && (
        <div class={isTable ? "test-body wide" : "test-body"}>
          {verdict?.message && (
            <p class="failure">
              {verdict.line !== null && `Line ${verdict.line}: `}
              <Prose text={verdict.message} />
            </p>
          )}
          {before.length > 0 && <Excerpt title="At the start" lines={plain(before)} />}
          {(input.length > 0 || (before.length === 0 && !isTable)) && <Excerpt title="Input" lines={input} />}
          {answer && <Excerpt title="Expected" lines={answer} />}
          {after.length > 0 && <Excerpt title="Expected at the end" lines={plain(after)} />}
          {verdict && (answer || verdict.output.length > 0) && <Excerpt title="Your output" lines={verdict.output} />}
        </div>
      )}
    </div>
  );
}

function Excerpt({ title, lines }: { title: string; lines: Lines }): JSX.Element {
  return (
    <figure>
      <figcaption>{title}</figcaption>
      <pre>
        {lines.length === 0 && <i>nothing</i>}
        {lines.map(([text, isMarked], position) =>
          isMarked ? <mark key={position}>{`${text}\n`}</mark> : `${text}\n`,
        )}
      </pre>
    </figure>
  );
}
