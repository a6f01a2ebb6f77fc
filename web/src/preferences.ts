// Choices of how the page looks, which last from one visit to the next.

import { useState } from "preact/hooks";
import { storedPreference, storePreference } from "./keeping/storage";

export function usePreference(name: string, fallback: string): [string, (value: string) => void] {
  // The storage may be forbidden, and the choice must hold even so.
  const [chosen, setChosen] = useState(() => new Map<string, string>());
  const choose = (next: string): void => {
    setChosen(new Map(chosen).set(name, next));
    storePreference(name, next);
  };
  if (!chosen.has(name)) chosen.set(name, storedPreference(name) ?? "");
  return [chosen.get(name) || fallback, choose];
}
