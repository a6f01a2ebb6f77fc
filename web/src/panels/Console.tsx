import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { State } from "../protocol";

interface Props {
  state: State | null;
  input: string;
  typed: string[];
  onPrepare(input: string): void;
  onType(text: string | null): void;
}

export function Console({ state, input, typed, onPrepare, onType }: Props): JSX.Element {
  const [output, field] = [useRef<HTMLDivElement>(null), useRef<HTMLInputElement>(null)];
  const isWaiting = state?.status === "input";
  useLayoutEffect(() => output.current?.scrollTo(0, output.current.scrollHeight), [state?.output, isWaiting]);
  useLayoutEffect(() => field.current?.focus(), [isWaiting]);
  const submit = (event: Event): void => {
    event.preventDefault();
    if (!field.current) return;
    onType(field.current.value);
    field.current.value = "";
  };

  return (
    <section class="card console" aria-label="Console">
      <div class="output">
        <h2>
          Output {state?.outputIsCut && <small>only the end is shown</small>}
          {typed.length > 0 && <small>you typed: {typed.join(" ⏎ ")}</small>}
        </h2>
        <div
          ref={output}
          role="log"
          aria-label="Output"
          aria-live={state?.status === "running" ? "off" : "polite"}
          // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must be able to reach it.
          tabIndex={0}
        >
          {state?.output}
        </div>
        {isWaiting && (
          <form onSubmit={submit}>
            <input
              ref={field}
              aria-label="Input for the program"
              placeholder="The program is waiting for input"
              autoComplete="off"
            />
            <button type="submit" class="primary">
              Send
            </button>
            <button type="button" onClick={() => onType(null)}>
              End input
            </button>
          </form>
        )}
      </div>
      <label class="prepared">
        <span>Prepared input</span>
        <textarea
          value={input}
          spellcheck={false}
          placeholder="Leave this empty to type as the program runs."
          onInput={(event) => onPrepare(event.currentTarget.value)}
        />
      </label>
    </section>
  );
}
