// Keys that work wherever the focus is.

import { useEffect, useRef } from "preact/hooks";

export interface Shortcut {
  keys: string;
  onClick(): void;
}

export function useKeys(actions: Shortcut[]): void {
  const latest = useRef(actions);
  latest.current = actions;
  useEffect(() => {
    const press = (event: KeyboardEvent): void => {
      const modifiers = [
        (event.ctrlKey || event.metaKey) && "Control",
        event.altKey && "Alt",
        event.shiftKey && "Shift",
      ];
      const action = latest.current.find(({ keys }) => keys === [...modifiers.filter(Boolean), event.key].join("+"));
      if (!action) return;
      event.preventDefault();
      event.stopPropagation();
      action.onClick();
    };
    // Capturing puts these ahead of the editor's own keys.
    addEventListener("keydown", press, true);
    return () => removeEventListener("keydown", press, true);
  }, []);
}
