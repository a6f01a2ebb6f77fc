import type { JSX } from "preact";
import { useLayoutEffect } from "preact/hooks";
import { usePreference } from "../preferences";
import { IconButton } from "../widgets/IconButton";

/** In per cent. Every length of the page follows it. */
const TEXT_SIZES = ["100", "125", "150"];

export function ThemeSwitch(): JSX.Element {
  const [theme, setTheme] = usePreference(
    "theme",
    matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light",
  );
  useLayoutEffect(() => {
    document.documentElement.dataset.theme = theme;
  }, [theme]);
  const other = theme === "dark" ? "light" : "dark";
  return <IconButton icon="theme" label={`Switch to the ${other} theme`} onClick={() => setTheme(other)} />;
}

export function TextSizeSwitch(): JSX.Element {
  const [size, setSize] = usePreference("size", "100");
  useLayoutEffect(() => {
    document.documentElement.style.setProperty("--type-size", `${size}%`);
  }, [size]);
  const next = TEXT_SIZES[TEXT_SIZES.indexOf(size) + 1];
  return <IconButton icon="size" label={next ? "Larger type" : "Normal type"} onClick={() => setSize(next ?? "100")} />;
}
