// Choices of how the page looks, which last from one visit to the next.

import { useState } from "preact/hooks";
import { storedPreference, storePreference } from "./storage";

export function usePreference(name: string, fallback: string): [string, (value: string) => void] {
  const [value, setValue] = useState(() => storedPreference(name) ?? fallback);
  const choose = (next: string): void => {
    setValue(next);
    storePreference(name, next);
  };
  return [value, choose];
}
