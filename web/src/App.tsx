import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useState } from "preact/hooks";
import type { Draft } from "./draft";
import { Editor } from "./editor/Editor";
import { MachineView } from "./machine/MachineView";
import { Console } from "./panels/Console";
import { Controls } from "./panels/Controls";
import { GrowthPanel } from "./panels/GrowthPanel";
import { Header } from "./panels/Header";
import { Reference } from "./panels/Reference";
import { SettingsPanel } from "./panels/SettingsPanel";
import { StatusLine } from "./panels/StatusLine";
import { Tabs } from "./panels/Tabs";
import { Vitals } from "./panels/Vitals";
import type { Setup } from "./protocol";
import { type Session, useView } from "./session";
import { useWorkspace } from "./workspace";

/** How long typing must rest before the program is checked. */
const CHECK_DELAY_MS = 200;

export function App({ setup, session }: { setup: Setup; session: Session }): JSX.Element {
  const workspace = useWorkspace(setup);
  const { draft, machine } = workspace;
  const { state, problems, growth, typed, trouble } = useView(session);
  const [tab, setTab] = useState("Machine");

  const show = ({ machine, source, input, settings }: Draft): void =>
    session.show({ machine, source, input, settings });
  const edit = (change: Partial<Draft>): void => {
    workspace.edit(change);
    show(workspace.latest());
  };
  useLayoutEffect(() => {
    show(draft);
    const timer = setTimeout(() => session.sync(), CHECK_DELAY_MS);
    return () => clearTimeout(timer);
  }, [draft]);
  useLayoutEffect(() => session.reset(), [draft.id]);
  useEffect(() => {
    document.title = `${draft.name} · cogbox`;
  }, [draft.name]);

  const notice = trouble ?? workspace.notice;
  return (
    <>
      <Header setup={setup} workspace={workspace} />
      {notice && (
        <p class="notice" role="alert">
          {notice}
          {!trouble && (
            <button type="button" onClick={() => workspace.setNotice(null)}>
              Dismiss
            </button>
          )}
        </p>
      )}
      <main>
        <Controls session={session} state={state} />
        <div class="card source">
          <Editor
            key={draft.id}
            machine={machine}
            source={draft.source}
            problems={problems}
            state={state}
            onEdit={(source) => edit({ source })}
            onBreakpoints={(lines) => session.setBreakpoints(lines)}
          />
          <StatusLine state={state} problems={problems} />
        </div>
        <Console
          state={state}
          input={draft.input}
          typed={typed}
          onPrepare={(input) => edit({ input })}
          onType={(text) => session.type(text)}
        />
        <div class="card inspector">
          <Vitals state={state} />
          <Tabs names={["Machine", "Growth", "Reference", "Settings"]} current={tab} onChoose={setTab}>
            {tab === "Machine" && (
              <MachineView
                key={draft.id}
                state={state}
                source={draft.source}
                summary={`${machine.title}: ${machine.summary}.`}
                session={session}
              />
            )}
            {tab === "Growth" && (
              <GrowthPanel
                growth={growth}
                canRun={state !== null}
                onMeasure={(kind, count) => session.measureGrowth(kind, count)}
              />
            )}
            {tab === "Reference" && <Reference machine={machine} />}
            {tab === "Settings" && (
              <SettingsPanel
                draft={draft}
                machines={setup.machines}
                seed={state?.seed}
                onChange={edit}
                onDiscard={workspace.discard}
              />
            )}
          </Tabs>
        </div>
      </main>
    </>
  );
}
