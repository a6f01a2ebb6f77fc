// What every part of the machine's picture needs.

import { createContext } from "preact";
import { useContext } from "preact/hooks";
import type { MachineInfo, Place, Region, State, Usage } from "../protocol";
import type { Session } from "../session";
import type { Form } from "../words";

export interface Scene {
  state: State;
  machine: MachineInfo;
  form: Form;
  session: Session;
  sourceLines: string[];
  selected: Place | null;
  /** The cell that was last looked for. */
  found: Place | null;
  select(place: Place | null): void;
}

export const SceneContext = createContext<Scene | null>(null);

export function useScene(): Scene {
  return useContext(SceneContext) as Scene;
}

export function isSamePlace(first: Place, second: Place | null): boolean {
  return first.region === second?.region && first.index === second.index;
}

/** The number by which a user knows a cell: its address, or in a queue its distance from the front. */
export function addressOf({ kind, start, stride }: Region, index: number): number {
  return kind === "queue" ? index - start : index * stride;
}

/** What is at a place, if the page has been sent that. */
export function contentAt(state: State, place: Place): { value: number; form?: Usage | null } | undefined {
  if (place.region === null) return state.registers[place.index];
  const cell = state.regions.find(({ id }) => id === place.region)?.cells.find(({ index }) => index === place.index);
  const named = [...state.variables, ...state.watches].find((it) => isSamePlace(place, it.place));
  return cell ?? (named?.value == null ? undefined : { ...named, value: named.value });
}
