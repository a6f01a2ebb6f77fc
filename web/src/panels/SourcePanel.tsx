import type { JSX } from "preact";
import { useLayoutEffect, useMemo, useState } from "preact/hooks";
import type { Draft } from "../draft";
import { Editor, type Target } from "../editor/Editor";
import { language } from "../editor/language";
import { TOML } from "../editor/toml";
import { vocabulary } from "../editor/vocabulary";
import { useLagging } from "../frames";
import type { MachineInfo, Problem } from "../protocol";
import type { View } from "../session";
import { IconButton } from "../widgets/IconButton";
import { DescriptionBar } from "./DescriptionBar";
import { StatusLine } from "./StatusLine";

interface Props {
  draft: Draft;
  machine: MachineInfo;
  machines: MachineInfo[];
  view: View;
  target: Target | null;
  onEdit(change: Partial<Draft>): void;
  onReveal(problem: Problem): void;
  onBreakpoints(lines: number[]): void;
  onEarlierWork(): void;
}

type Text = Target["text"];

/** The program, and behind it the description of its machine. Both editors stay, so that each keeps its undo. */
export function SourcePanel(props: Props): JSX.Element {
  const { draft, machine, machines, view, target, onEdit, onReveal, onBreakpoints, onEarlierWork } = props;
  const description = draft.description ?? machine.description;
  const [chosen, choose] = useState<Text>("source");
  const [searches, setSearches] = useState({ source: 0, description: 0 });
  const [shownTarget, showTarget] = useState<Target | null>(null);
  // An editor can take the focus only once it is shown.
  useLayoutEffect(() => {
    if (target) choose(target.text);
    showTarget(target);
  }, [target]);
  const { state } = useLagging(view, 3);
  const shown = description === null ? "source" : chosen;
  const syntax = useMemo(() => language(machine, vocabulary(machine, draft.parents, machines)), [machine]);
  const problems = useMemo(() => {
    const about = (text: Text): Problem[] => view.problems.filter(({ origin }) => origin === text);
    return { source: about("source"), description: about("description") };
  }, [view.problems]);
  const common = (text: Text) => ({
    isHidden: shown !== text,
    problems: problems[text],
    target: shownTarget?.text === text ? shownTarget : null,
    searches: searches[text],
    onBreakpoints,
  });
  const tab = (text: Text, label: string): JSX.Element => (
    <button type="button" aria-pressed={shown === text} onClick={() => choose(text)}>
      {label}
    </button>
  );

  return (
    <section class="card source" aria-label="Source">
      <div class="card-head">
        <div class="tabs">
          {tab("source", draft.name)}
          {description !== null && tab("description", "Machine description")}
        </div>
        {draft.image && <span class="tag">a compiled image, shown as a listing</span>}
        <IconButton icon="history" label="Earlier work" onClick={onEarlierWork} />
        <IconButton
          icon="find"
          label="Find and replace"
          keys="Control+F"
          onClick={() => setSearches({ ...searches, [shown]: searches[shown] + 1 })}
        />
      </div>
      <Editor
        {...common("source")}
        label="Program"
        hint="Write your program here. The Reference tab lists the instructions."
        language={syntax}
        source={draft.source}
        isReadOnly={draft.image !== null}
        state={view.isStale ? null : state}
        breakpoints={draft.breakpoints}
        onEdit={(source) => onEdit({ source })}
      />
      {shown === "description" && (
        <DescriptionBar
          draft={draft}
          machine={machine}
          original={machines.find(({ name }) => name === draft.machine)}
          onEdit={onEdit}
        />
      )}
      {description !== null && (shown === "description" || draft.description !== null) && (
        <Editor
          {...common("description")}
          label="Description"
          hint="Describe a machine here."
          language={TOML}
          source={description}
          isReadOnly={false}
          state={null}
          breakpoints={null}
          onEdit={(text) => onEdit({ description: text })}
        />
      )}
      <StatusLine view={view} hasPreparedInput={draft.input !== "" && view.debuggedTest === null} onReveal={onReveal} />
    </section>
  );
}
