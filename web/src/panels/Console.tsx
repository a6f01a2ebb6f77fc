import type { JSX, TargetedInputEvent } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Session, Typed, View } from "../session";

interface Props {
  view: View;
  session: Session;
  /** The program takes each key as it is pressed, and not a line at a time. */
  takesKeys: boolean;
  input: string;
  onPrepare(input: string): void;
}

export function Console({ view, session, takesKeys, input, onPrepare }: Props): JSX.Element {
  const { state, isStale, earlierInput } = view;
  const output = useRef<HTMLDivElement>(null);
  const field = useRef<HTMLInputElement>(null);
  const wasWaiting = useRef(false);
  // The field stays while the program works on one key, so that the next is not lost.
  const isBetweenKeys = takesKeys && wasWaiting.current && state?.status === "running";
  const isWaiting = (state?.status === "input" || isBetweenKeys) && !isStale;
  wasWaiting.current = isWaiting;
  const test = view.testing.reports[view.debuggedTest ?? -1];
  const passages = state?.console ?? [];
  useLayoutEffect(
    () => output.current?.scrollTo(0, output.current.scrollHeight),
    [passages.length, passages.at(-1)?.text, isWaiting],
  );
  useLayoutEffect(() => field.current?.focus(), [isWaiting]);
  const submit = (event: Event): void => {
    event.preventDefault();
    if (!field.current) return;
    session.type({ text: takesKeys ? "\n" : field.current.value, isKey: takesKeys });
    field.current.value = "";
  };
  const passKeys = ({ currentTarget, isComposing }: TargetedInputEvent<HTMLInputElement>): void => {
    if (!takesKeys || isComposing || currentTarget.value === "") return;
    session.type({ text: currentTarget.value, isKey: true });
    currentTarget.value = "";
  };
  const passBackspace = ({ key }: KeyboardEvent): void => {
    if (takesKeys && key === "Backspace") session.type({ text: "\b", isKey: true });
  };

  return (
    <section class="card console" aria-label="Console">
      <div class={isStale ? "output is-stale" : "output"}>
        <h2>
          Console {isStale && <span class="tag">before your edit</span>}
          {state?.outputIsCut && <small>only the end is shown</small>}
        </h2>
        <div
          ref={output}
          role="log"
          aria-label="Output"
          aria-live={state?.status === "running" ? "off" : "polite"}
          // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must be able to reach it.
          tabIndex={0}
        >
          {passages.map(({ text, isTyped }, position) =>
            isTyped ? <kbd key={position}>{text}</kbd> : <samp key={position}>{text}</samp>,
          )}
        </div>
        {isWaiting && (
          <form onSubmit={submit}>
            <input
              ref={field}
              aria-label="Input for the program"
              placeholder={takesKeys ? "Press a key" : "Type the input"}
              autoComplete="off"
              autoCapitalize="off"
              onInput={passKeys}
              onKeyDown={passBackspace}
            />
            <button type="submit" class="primary">
              {takesKeys ? "Enter" : "Send"}
            </button>
            <button type="button" onClick={() => session.type({ text: null, isKey: false })}>
              End input
            </button>
            {earlierInput.length > 0 && (
              <button type="button" class="again" onClick={() => session.retype()}>
                Same as last time: <kbd>{summarise(earlierInput)}</kbd>
              </button>
            )}
          </form>
        )}
      </div>
      {test ? (
        <div class="prepared is-filled">
          <span>Input of the test {test.name}</span>
          <textarea aria-label="Input of the test" readOnly value={test.input.map(([line]) => line).join("\n")} />
          <button type="button" onClick={() => session.debugTest(null)}>
            Leave the test
          </button>
        </div>
      ) : (
        <label class={input ? "prepared is-filled" : "prepared"}>
          <span>Prepared input</span>
          <textarea
            value={input}
            spellcheck={false}
            placeholder="Leave this empty to type as the program runs."
            onInput={(event) => onPrepare(event.currentTarget.value)}
          />
        </label>
      )}
    </section>
  );
}

function summarise(typed: Typed[]): string {
  const piece = ({ text, isKey }: Typed): string =>
    text === null ? "(end)" : isKey ? text.replaceAll("\n", "⏎") : `${text} ⏎ `;
  return typed.slice(0, 40).map(piece).join("").trim();
}
