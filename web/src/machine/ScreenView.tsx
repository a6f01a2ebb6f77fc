import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Screen } from "../protocol";
import { useScene } from "./scene";

/** As the four bytes of a pixel are read, on the little-endian processors that browsers run on. */
const BLACK = 0xff32201a;
const WHITE = 0xffffffff;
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
  const readsKeys = /\b(kbd|keyboard)\b/i.test(source);
  isUsed.current ||= readsKeys || /\bscreen\b/i.test(source) || /[^0]/.test(pixels);

  useLayoutEffect(() => {
    const image = new ImageData(width, height);
    const colours = new Uint32Array(image.data.buffer);
    for (let digit = 0; digit < pixels.length; digit += 1) {
      const bits = Number.parseInt(pixels[digit] ?? "0", 16);
      for (let bit = 0; bit < 4; bit += 1) colours[4 * digit + bit] = bits & (8 >> bit) ? BLACK : WHITE;
    }
    canvas.current?.getContext("2d")?.putImageData(image, 0, 0);
  }, [pixels, width, height]);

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
