import type { JSX } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { useLagging } from "../frames";
import { usePreference } from "../preferences";
import type { MachineInfo, Place, Region } from "../protocol";
import type { Session, View } from "../session";
import { Prose } from "../widgets/Prose";
import { formsOf } from "../words";
import { LastStepView } from "./LastStepView";
import { CallStack, Registers, Variables, Watches } from "./named";
import { RegionView } from "./RegionView";
import { ScreenView } from "./ScreenView";
import { Selection } from "./Selection";
import { SceneContext } from "./scene";
import { Toolbar } from "./Toolbar";

const KIND_ORDER: Region["kind"][] = ["queue", "tape", "stack", "memory", "code", "text"];

interface Props {
  view: View;
  machine: MachineInfo;
  session: Session;
}

export function MachineView({ view, machine, session }: Props): JSX.Element {
  const lagging = useLagging(view, 1);
  return useMemo(() => <Picture view={lagging} machine={machine} session={session} />, [lagging, machine]);
}

function Picture({ view, machine, session }: Props): JSX.Element {
  const { state, stateSource, isStale, found, declined, watches } = view;
  const [chosenForm, setForm] = usePreference(`form.${machine.name}`, "used");
  const [selected, select] = useState<Place | null>(null);
  const sourceLines = useMemo(() => stateSource.split("\n"), [stateSource]);
  useLayoutEffect(() => select(found), [found]);
  const picture = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => leaveRestToLastMemory(picture.current));
  if (state === null) {
    return (
      <p class="placeholder">
        <strong>{machine.title}</strong> {machine.summary}. Its state shows here once the program has no errors.
      </p>
    );
  }

  const form = formsOf(machine).find((it) => it === chosenForm) ?? "used";
  const regions = state.regions.toSorted(
    (first, second) => KIND_ORDER.indexOf(first.kind) - KIND_ORDER.indexOf(second.kind),
  );
  return (
    <SceneContext.Provider value={{ state, machine, form, session, sourceLines, selected, found, select }}>
      {isStale && (
        <p class="banner">
          This is the run from before your edit.
          <button type="button" onClick={() => session.toggle()}>
            Run again
          </button>
        </p>
      )}
      {state.screen && <ScreenView screen={state.screen} source={stateSource} />}
      <LastStepView />
      <div
        ref={picture}
        class={["machine", state.isCompiled && "compiled", isStale && "is-stale"].filter(Boolean).join(" ")}
      >
        <CallStack />
        <Watches watches={watches} />
        <Registers />
        <Variables />
        <div class="break" />
        {regions.map((region) => (
          <RegionView key={region.id} region={region} />
        ))}
      </div>
      <div class="dock">
        <div class="answers">
          {declined && (
            <p class="failure" role="alert">
              <Prose text={declined} />
            </p>
          )}
          {selected && <Selection place={selected} watches={watches} canSet={!isStale} />}
        </div>
        <Toolbar watches={watches} onForm={setForm} />
      </div>
    </SceneContext.Provider>
  );
}

/** Tells the styles how much of the panel's height everything but the last memory takes. */
function leaveRestToLastMemory(picture: HTMLElement | null): void {
  const panel = picture?.parentElement;
  const scroller = [...(picture?.querySelectorAll(":is(.memory, .code) .scroller") ?? [])].at(-1);
  if (!picture || !panel || !scroller) return;
  const heightOf = (selector: string): number => panel.querySelector<HTMLElement>(selector)?.offsetHeight ?? 0;
  const above = scroller.getBoundingClientRect().top - panel.getBoundingClientRect().top + panel.scrollTop;
  const below = heightOf(".grid > .hint") + heightOf(".region.text") + heightOf(".toolbar");
  picture.style.setProperty("--rest", `calc(${Math.ceil(above + below)}px + 1.375rem)`);
}
