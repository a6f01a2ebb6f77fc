import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { type Draft, type Exercise, hasOtherMachine } from "../draft";
import { counted } from "../format";
import { StorageHint } from "../keeping/StorageHint";
import type { Testing } from "../session";
import { Prose } from "../widgets/Prose";
import { Markdown } from "./Markdown";
import { TestView } from "./TestView";

interface Props {
  draft: Draft;
  exercise: Exercise;
  testing: Testing;
  onEdit(change: Partial<Draft>): void;
  onDebug(index: number): void;
}

export function ExercisePanel({ draft, exercise, testing, onEdit, onDebug }: Props): JSX.Element {
  const { title, statement, pictures, fileName, starter, secretTests } = exercise;
  const { name, source } = draft;
  const { reports, isJudging, trouble } = testing;
  const results = useRef<HTMLElement>(null);
  const firstFailure = reports.findIndex(({ verdict }) => verdict && verdict.name !== "accepted");
  const hasVerdicts = reports.some(({ verdict }) => verdict);
  // Below a long statement, the results would come unseen.
  useLayoutEffect(() => {
    if (isJudging || hasVerdicts || trouble) results.current?.scrollIntoView({ block: "nearest" });
  }, [isJudging, hasVerdicts, trouble]);
  const restart = (): void => {
    if (confirm("Put the starter back in the editor? “Earlier work” keeps yours.")) {
      onEdit({ name: fileName, source: starter, breakpoints: [] });
    }
  };
  return (
    <div class="exercise">
      <h2 class="title">{title}</h2>
      <Markdown text={statement} title={title} pictures={pictures} />
      <section ref={results} aria-label="Tests">
        <Summary testing={testing} isEdited={hasVerdicts && testing.source !== source} />
        {hasOtherMachine(draft) && (
          <p class="banner">
            You have changed the machine. The tests run on your teacher's, as they will when you hand in.
            <button type="button" onClick={() => onEdit(exercise.machine)}>
              Go back to it
            </button>
          </p>
        )}
        {trouble && (
          <p class="failure" role="alert">
            The tests cannot run: <Prose text={trouble} />
          </p>
        )}
        {reports.map((report, index) => (
          <TestView
            key={index}
            report={report}
            isOpen={index === (hasVerdicts ? firstFailure : 0)}
            onDebug={() => onDebug(index)}
          />
        ))}
      </section>
      <p class="hint">
        {secretTests > 0 && `Your teacher has ${counted(secretTests, "more test")}. `}
        Download saves your work as <code>{name}</code>, to hand in.
      </p>
      <StorageHint />
      {starter !== "" && source !== starter && (
        <button type="button" onClick={restart}>
          Start over
        </button>
      )}
    </div>
  );
}

function Summary({
  testing: { reports, isListed, isJudging },
  isEdited,
}: {
  testing: Testing;
  isEdited: boolean;
}): JSX.Element {
  const judged = reports.filter(({ verdict }) => verdict).length;
  const passed = reports.filter(({ verdict }) => verdict?.name === "accepted").length;
  const describe = (): [kind: string, text: string] => {
    if (isJudging) return ["", "Testing…"];
    if (!isListed) return ["", ""];
    if (judged === 0)
      return [
        "",
        reports.length > 0
          ? `${counted(reports.length, "test")}. Press Test to try your program.`
          : "No tests to try here.",
      ];
    return [passed === reports.length ? "passed" : "failed", `${passed} of ${counted(reports.length, "test")} passed`];
  };
  const [kind, text] = describe();
  return (
    <p class={`score ${isEdited ? "" : kind}`} aria-live="polite">
      {text} {isEdited && <span class="tag">before your edit</span>}
    </p>
  );
}
