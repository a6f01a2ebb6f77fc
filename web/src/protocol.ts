// What the page and the server say to each other. `src/bin/cogbox/serve/protocol.rs` is the other side.

export interface Instruction {
  mnemonic: string;
  syntax: string;
  category: string;
  help: string;
}

export interface Example {
  name: string;
  summary: string;
  source: string;
  input: string;
  ascii: boolean;
}

export interface MachineInfo {
  name: string;
  title: string;
  summary: string;
  extension: string;
  commentMarkers: string[];
  instructions: Instruction[];
  examples: Example[];
}

export interface OpenedFile {
  name: string;
  /** Null when the server cannot tell. */
  machine: string | null;
  source: string;
}

export interface Setup {
  machines: MachineInfo[];
  file: OpenedFile | null;
  maxMessageBytes: number;
}

/** Numbers stay text, as they were typed, and the server judges them. */
export interface Settings {
  compat: boolean;
  ascii: boolean;
  maxSteps: string;
  maxMemory: string;
  seed: string;
  disable: string;
  limits: string;
}

export interface Program {
  machine: string;
  source: string;
  input: string;
  settings: Settings;
}

export interface Problem {
  /** "info" is about style, and never explains a wrong result. */
  severity: "error" | "warning" | "info";
  message: string;
  help: string | null;
  line: number | null;
  /** In Unicode characters, from 1. */
  columns: [number, number] | null;
  /** It is about the settings, not the source. */
  inSettings: boolean;
}

/** A register has no region. */
export interface Place {
  region: number | null;
  index: number;
}

export interface Code {
  text: string;
  fields: [string, number][];
  line: number | null;
}

export interface Cell {
  index: number;
  value: number;
  code?: Code;
}

export interface Region {
  id: number;
  name: string;
  kind: "stack" | "queue" | "tape" | "memory" | "code" | "text";
  start: number;
  end: number;
  cursor: number | null;
  /** The cell to keep in view. */
  focus: number;
  stride: number;
  columns: number | null;
  /** Those around the focus, and those that the page has asked for. */
  cells: Cell[];
}

export interface Variable {
  name: string;
  value: number;
  place: Place;
  frame: number | null;
}

export type Status = "paused" | "running" | "input" | "halted" | "fault" | "limit";

export interface State {
  status: Status;
  remark: string | null;
  error: Problem | null;
  step: number;
  furthest: number;
  peakMemory: number;
  seed: string;
  line: number | null;
  isCompiled: boolean;
  registers: [string, number][];
  variables: Variable[];
  callStack: { function: string | null; line: number | null }[];
  regions: Region[];
  written: Place[];
  output: string;
  outputIsCut: boolean;
  counts: [line: number, count: number][];
}

export interface GrowthResult {
  points: { n: number; steps: number; peak_memory: number }[];
  steps: string;
  memory: string;
  failure: string | null;
}

export type Motion =
  | { to: "step" | "instruction" | "next" | "continue" | "back" | "reverse" }
  | { to: "goto"; step: number }
  | { to: "write"; place: Place };

export type Request =
  | { type: "load"; run: number; program: Program }
  | { type: "move"; motion: Motion }
  | { type: "pause" }
  | { type: "speed"; stepsPerSecond: number | null }
  | { type: "input"; text: string | null }
  | { type: "breakpoints"; lines: number[] }
  | { type: "view"; region: number; start: number; end: number }
  | { type: "growth"; generate: string; count: boolean };

export type Reply = { run: number } & (
  | { type: "loaded"; problems: Problem[] }
  | { type: "state"; state: State }
  | { type: "growth"; growth: GrowthResult }
  | { type: "refused"; message: string }
);
