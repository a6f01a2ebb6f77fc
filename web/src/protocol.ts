// What the page and its session say to each other. `src/workbench` is the other side.

export interface Instruction {
  mnemonic: string;
  syntax: string;
  category: string;
  help: string;
  /** If not, a program holds it as a number. */
  canBeTyped: boolean;
}

export interface Example {
  name: string;
  summary: string;
  source: string;
  input: string;
  ascii: boolean;
  set: string;
}

/** How a machine's users write a number. A prefix of "+" stands for either sign. */
export interface Notation {
  prefix: string;
  digits: number;
  isHex: boolean;
}

export interface MachineInfo {
  name: string;
  title: string;
  summary: string;
  extension: string;
  commentMarkers: string[];
  wordRange: [least: number, most: number];
  words: Notation;
  addresses: Notation;
  hasFloats: boolean;
  hasAsciiMode: boolean;
  /** Its programs take each key as it is pressed. */
  readsKeys: boolean;
  /** The file that describes it, unless it is written in Rust. */
  description: string | null;
  instructions: Instruction[];
  examples: Example[];
}

export interface OpenedFile {
  name: string;
  /** Null when the file does not tell. */
  machine: string | null;
  source: string;
  /** The file itself, where the source is only a listing of it. */
  image: number[] | null;
}

export interface Setup {
  machines: MachineInfo[];
  file: OpenedFile | null;
  maxMessageBytes: number;
}

/** Numbers stay text, as they were typed, and the session judges them. */
export interface Settings {
  compat: boolean;
  strict: boolean;
  ascii: boolean;
  maxSteps: string;
  maxMemory: string;
  seed: string;
  disable: string;
  set: string;
  limits: string;
}

export interface OwnMachine {
  machine: string;
  /** The text of the user's own machine, which stands in for `machine`. */
  description: string | null;
  /** The files that it extends. */
  parents: { name: string; text: string }[];
}

export interface Program extends OwnMachine {
  name: string;
  source: string;
  image: number[] | null;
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
  origin: "source" | "settings" | "description";
}

/** A register has no region. */
export interface Place {
  region: number | null;
  index: number;
}

export interface Code {
  /** The stored form, as the machine's listings write it. */
  encoding: string;
  text: string;
  fields: [string, number][];
  line: number | null;
  label: string | null;
  isData: boolean;
}

/** How the program reads a word, where that is not as its machine prints words. */
export type Usage = "signed" | "float" | "character";

export interface Cell {
  index: number;
  value: number;
  form?: Usage;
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

export interface Register {
  name: string;
  value: number;
  form: Usage | null;
  /** It merely describes the next instruction. */
  isControl: boolean;
  /** Its width, if it holds only a few flags. */
  flagBits: number | null;
}

export interface Watch {
  name: string;
  pauses: boolean;
}

export interface Watched {
  name: string;
  place: Place | null;
  value: number | null;
  form: Usage | null;
  trouble: string | null;
}

export interface Access {
  name: string;
  place: Place;
  value: number;
  old: number | null;
  form: Usage | null;
  /** It is the working of a compiler, which the source does not name. */
  isIncidental: boolean;
}

export interface LastStep {
  line: number | null;
  text: string;
  reads: Access[];
  writes: Access[];
  input: string | null;
  output: string | null;
}

export interface Screen {
  width: number;
  height: number;
  /** A hexadecimal digit for each four pixels, the leftmost in its highest bit. */
  pixels: string;
}

export type Status = "paused" | "running" | "input" | "halted" | "fault" | "limit";

export interface State {
  status: Status;
  remark: string | null;
  error: Problem | null;
  /** It has halted in a test that it fails. */
  failsTest: boolean;
  step: number;
  furthest: number;
  peakMemory: number;
  seed: string;
  line: number | null;
  isCompiled: boolean;
  registers: Register[];
  watches: Watched[];
  variables: Variable[];
  callStack: { function: string | null; line: number | null }[];
  regions: Region[];
  screen: Screen | null;
  last: LastStep | null;
  console: { text: string; isTyped: boolean }[];
  outputIsCut: boolean;
  /** The steps of each line, from line 1. */
  counts: number[];
}

export interface Series {
  name: string;
  points: { n: number; steps: number; peak_memory: number }[];
  steps: string;
  memory: string;
  failure: string | null;
  remarks: string[];
}

/** The tests of an exercise. Only the session knows what they mean. */
export type Tests = Record<string, unknown>;

/** Some lines of a text, each with whether it is the first that differs. */
export type Lines = [text: string, isMarked: boolean][];

export interface TestReport {
  name: string;
  /** What is set or called before the run. */
  before: string[];
  input: Lines;
  answer: Lines | null;
  /** What else must hold after it. */
  after: string[];
  verdict: { name: string; steps: number; message: string | null; line: number | null; output: Lines } | null;
}

export interface ChosenTest {
  tests: Tests;
  index: number;
  seeksFailure: boolean;
}

export type Motion =
  | { to: "step" | "instruction" | "next" | "finish" | "continue" | "back" | "reverse" }
  | { to: "goto"; step: number }
  | { to: "write"; place: Place };

export type Request =
  | { type: "load"; run: number; edit: number; program: Program; test?: ChosenTest }
  | { type: "test"; round: number; program: Program; tests: Tests; judges: boolean }
  | { type: "check"; edit: number; program: Program }
  | { type: "move"; motion: Motion }
  | { type: "pause" }
  | { type: "drawn" }
  | { type: "speed"; stepsPerSecond: number | null }
  | { type: "input"; text: string | null; isKey: boolean }
  | { type: "key"; key: string }
  | { type: "breakpoints"; lines: number[] }
  | { type: "watches"; watches: Watch[] }
  | { type: "set"; name: string; text: string }
  | { type: "find"; region: number; text: string }
  | { type: "view"; region: number; start: number; end: number }
  | { type: "growth"; programs: Program[]; generate: string; count: boolean };

export type Reply =
  | { type: "loaded"; run: number; problems: Problem[] }
  | { type: "checked"; edit: number; problems: Problem[] }
  | { type: "state"; run: number; state: State }
  | { type: "screen"; run: number; screen: Screen }
  | { type: "paused"; run: number; step: number; furthest: number; line: number | null }
  | { type: "mistyped"; run: number }
  | { type: "described"; edit: number; machine: MachineInfo }
  | { type: "tests"; round: number; tests: TestReport[] }
  | { type: "judged"; round: number; index: number; test: TestReport }
  | { type: "untested"; round: number; message: string }
  | { type: "found"; place: Place }
  | { type: "declined"; message: string }
  | { type: "growth"; series: Series[] }
  | { type: "refused"; message: string };
