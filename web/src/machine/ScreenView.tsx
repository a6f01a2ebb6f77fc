import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Screen } from "../protocol";
import { useScene } from "./scene";

/** As the four bytes of a pixel are read, on the little-endian processors that browsers run on. */
const BLACK = 0xff32201a;
const WHITE = 0xffffffff;
const DIGIT_0 = "0".charCodeAt(0);
const LETTER_A = "a".charCodeAt(0);
/** For a touch screen, which has no keys of its own. */
const KEYPAD = { ArrowLeft: "←", ArrowUp: "↑", ArrowDown: "↓", ArrowRight: "→", " ": "Space" };

/** The machine's screen at the present step. While it has the focus, the keys go to the machine. */
export function ScreenView({ screen, source }: { screen: Screen; source: string }): JSX.Element {
  const { state, session } = useScene();
  const { width, height, pixels } = screen;
  const canvas = useRef<HTMLCanvasElement>(null);
  const [hasFocus, setFocus] = useState(false);
  // It stays folded away for a program that has no use for it.
  const isUsed = useRef(false);
  const readsKeys = useMemo(() => /\b(kbd|keyboard)\b|@24576\b/i.test(source), [source]);
  const namesScreen = useMemo(() => /\bscreen\b/i.test(source), [source]);
  isUsed.current ||= readsKeys || namesScreen || /[^0]/.test(pixels);

  useLayoutEffect(() => {
    session.onScreen = () => session.screen && draw(session.screen, canvas.current);
    session.onScreen();
  }, [width, height]);

  const isRunning = state.status === "running";
  useEffect(() => {
    if (isRunning && readsKeys && document.activeElement?.matches(".controls .primary")) canvas.current?.focus();
  }, [isRunning]);

  /** By their places on the keyboard, since Shift may change a key's name while it is down. The latest is last. */
  const held = useRef(new Map<string, string>());
  const tell = (): void => session.holdKey([...held.current.values()].at(-1) ?? "");
  const press = (event: KeyboardEvent): void => {
    if (["Tab", "Shift"].includes(event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    if (event.repeat) return;
    // A game that runs may want this key. At any other time, it is the way out.
    if (event.key === "Escape" && !(isRunning && state.step === state.furthest)) {
      canvas.current?.blur();
      return;
    }
    held.current.set(event.code, event.key);
    tell();
  };
  const release = (event: KeyboardEvent): void => {
    if (held.current.delete(event.code)) tell();
  };
  const leave = (): void => {
    setFocus(false);
    if (held.current.size === 0) return;
    held.current.clear();
    tell();
  };
  return (
    <details class="screen" open={isUsed.current}>
      <summary>
        Screen <small>{hasFocus ? "keys go to the program; Tab leaves" : "click it to use the keyboard"}</small>
      </summary>
      <canvas
        ref={canvas}
        width={width}
        height={height}
        tabIndex={0}
        aria-label="The machine's screen"
        onKeyDown={press}
        onKeyUp={release}
        onFocus={() => setFocus(true)}
        onBlur={leave}
      />
      {readsKeys && (
        <div class="keypad">
          {Object.entries(KEYPAD).map(([key, label]) => (
            <button
              key={key}
              type="button"
              onPointerDown={() => session.holdKey(key)}
              onPointerUp={tell}
              onPointerCancel={tell}
            >
              {label}
            </button>
          ))}
        </div>
      )}
    </details>
  );
}

function draw({ width, height, pixels }: Screen, canvas: HTMLCanvasElement | null): void {
  const image = new ImageData(width, height);
  const colours = new Uint32Array(image.data.buffer).fill(WHITE);
  for (let digit = 0; digit < pixels.length; digit += 1) {
    const code = pixels.charCodeAt(digit);
    const bits = code - (code < LETTER_A ? DIGIT_0 : LETTER_A - 10);
    if (bits === 0) continue;
    for (let bit = 0; bit < 4; bit += 1) {
      if (bits & (8 >> bit)) colours[4 * digit + bit] = BLACK;
    }
  }
  canvas?.getContext("2d")?.putImageData(image, 0, 0);
}
