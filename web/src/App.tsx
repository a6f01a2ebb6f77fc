import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useMemo, useState } from "preact/hooks";
import { type Draft, toProgram } from "./draft";
import type { Target } from "./editor/Editor";
import { ExercisePanel } from "./exercise/ExercisePanel";
import { type GivenFile, useFileDrop } from "./files/drop";
import { openFiles } from "./files/open";
import { Header } from "./header/Header";
import type { Host } from "./hosts/host";
import { EarlierWork } from "./keeping/EarlierWork";
import { MachineView } from "./machine/MachineView";
import { Console } from "./panels/Console";
import { Controls } from "./panels/Controls";
import { GrowthPanel } from "./panels/GrowthPanel";
import { Reference } from "./panels/Reference";
import { SettingsPanel } from "./panels/SettingsPanel";
import { SourcePanel } from "./panels/SourcePanel";
import { Vitals } from "./panels/Vitals";
import type { Problem, Setup } from "./protocol";
import { type Session, useView } from "./session";
import { Prose } from "./widgets/Prose";
import { Splitter } from "./widgets/Splitter";
import { Tabs } from "./widgets/Tabs";
import { useWorkspace } from "./workspace";

/** How long typing must rest before the program is checked. */
const CHECK_DELAY_MS = 200;
/** The host keeps each sound description for good, so it is sent fewer. */
const DESCRIBE_DELAY_MS = 700;

export function App({ setup, host, session }: { setup: Setup; host: Host; session: Session }): JSX.Element {
  const view = useView(session);
  const workspace = useWorkspace(setup, view.described);
  const { draft, machine } = workspace;
  const { state, trouble } = view;
  const [tab, setTab] = useState("Machine");
  const tabs = [...(draft.exercise ? ["Exercise"] : []), "Machine", "Reference", "Growth", "Settings"];
  const [target, setTarget] = useState<Target | null>(null);
  const [showsEarlierWork, showEarlierWork] = useState(false);

  const edit = (change: Partial<Draft>): void => {
    workspace.edit(change);
    session.show(toProgram(workspace.latest()));
  };
  const reveal = ({ origin, line, columns }: Pick<Problem, "origin" | "line" | "columns">): void => {
    if (origin === "settings") setTab("Settings");
    else setTarget({ draft: workspace.latest().id, text: origin, line, column: columns?.[0] ?? 1 });
  };
  session.onBlocked = reveal;
  useLayoutEffect(() => session.begin(toProgram(draft), draft.breakpoints), [draft.id]);
  const tests = useMemo(() => JSON.stringify(draft.exercise?.tests), [draft.exercise]);
  useLayoutEffect(() => {
    session.setExercise(draft.exercise);
    setTab((before) => (draft.exercise ? "Exercise" : before === "Exercise" ? "Machine" : before));
  }, [draft.id, tests]);
  const judge = (): void => {
    setTab("Exercise");
    session.judge();
  };
  useLayoutEffect(() => {
    session.show(toProgram(draft));
    const timer = setTimeout(() => session.check(), draft.description === null ? CHECK_DELAY_MS : DESCRIBE_DELAY_MS);
    return () => clearTimeout(timer);
  }, [draft]);
  useLayoutEffect(() => session.setBreakpoints(draft.breakpoints), [draft.breakpoints.join()]);
  useEffect(() => {
    document.title = `${draft.name} · cogbox`;
  }, [draft.name]);
  const open = (files: GivenFile[]): void =>
    void openFiles(files, {
      host,
      setup,
      workspace,
      onDescription: () => reveal({ origin: "description", line: 1, columns: null }),
    });
  useFileDrop(open, (text) => workspace.setNotice({ text }));

  const notice = trouble === null ? workspace.notice : { text: trouble };
  return (
    <>
      <Header
        machines={setup.machines}
        workspace={workspace}
        onFiles={open}
        onNew={() => reveal({ origin: "source", line: null, columns: null })}
      />
      <main>
        <Controls session={session} machine={machine.name} state={state} onTest={draft.exercise ? judge : null} />
        {notice && (
          <p class="notice" role="alert">
            <span>
              <Prose text={notice.text} />
            </span>
            {notice.offersEarlierWork && (
              <button type="button" onClick={() => showEarlierWork(true)}>
                See that work
              </button>
            )}
            {!trouble && (
              <button type="button" onClick={() => workspace.setNotice(null)}>
                Dismiss
              </button>
            )}
          </p>
        )}
        <div class="panes">
          <div class="column">
            <SourcePanel
              key={draft.id}
              draft={draft}
              machine={machine}
              machines={setup.machines}
              view={view}
              target={target?.draft === draft.id ? target : null}
              onEdit={edit}
              onReveal={reveal}
              onBreakpoints={workspace.setBreakpoints}
              onEarlierWork={() => showEarlierWork(true)}
            />
            <Splitter name="rows" label="Height of the editor" initial={72} />
            <Console
              view={view}
              session={session}
              takesKeys={machine.readsKeys}
              input={draft.input}
              onPrepare={(input) => edit({ input })}
            />
          </div>
          <Splitter name="columns" label="Width of the editor" initial={47} />
          <section class="card inspector" aria-label="Inspector">
            <Tabs names={tabs} current={tab} onChoose={setTab} aside={<Vitals state={state} />}>
              {tab === "Exercise" && draft.exercise && (
                <ExercisePanel
                  key={draft.id}
                  exercise={draft.exercise}
                  draft={draft}
                  testing={view.testing}
                  onEdit={edit}
                  onDebug={(index) => {
                    session.debugTest(index);
                    setTab("Machine");
                  }}
                />
              )}
              {tab === "Machine" && <MachineView key={draft.id} view={view} machine={machine} session={session} />}
              {tab === "Growth" && <GrowthPanel key={draft.id} view={view} workspace={workspace} session={session} />}
              {tab === "Reference" && <Reference machine={machine} />}
              {tab === "Settings" && (
                <SettingsPanel
                  draft={draft}
                  machine={machine}
                  machines={setup.machines}
                  seed={state?.seed}
                  onChange={edit}
                  onDiscard={workspace.discard}
                />
              )}
            </Tabs>
          </section>
        </div>
      </main>
      {showsEarlierWork && <EarlierWork workspace={workspace} onClose={() => showEarlierWork(false)} />}
    </>
  );
}
