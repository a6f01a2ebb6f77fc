// The page's side of its session, which holds the run. The page only shows what comes back.

import { useLayoutEffect, useState } from "preact/hooks";
import { type Draft, type Exercise, toProgram } from "./draft";
import { extensionOf } from "./files/names";
import { afterFrames, isFast } from "./frames";
import type { Host } from "./hosts/host";
import type {
  MachineInfo,
  Motion,
  Place,
  Problem,
  Program,
  Reply,
  Request,
  Screen,
  Series,
  State,
  TestReport,
  Watch,
} from "./protocol";

/** What was given to a program that waited: a line, a key, or with no text the end of its input. */
export interface Typed {
  text: string | null;
  isKey: boolean;
}

export interface Testing {
  reports: TestReport[];
  /** The session has said which tests there are. */
  isListed: boolean;
  isJudging: boolean;
  /** The source that the verdicts are about. */
  source: string;
  trouble: string | null;
}

/** What Growth was asked to measure. */
export interface GrowthQuestion {
  /** The open draft first. */
  drafts: Draft[];
  generate: string;
  count: boolean;
}

export interface View {
  state: State | null;
  /** The source that the state belongs to. */
  stateSource: string;
  /** The program has been edited since the run that is shown. */
  isStale: boolean;
  /** Pause has been pressed, and the whole state has yet to come. */
  isPausing: boolean;
  problems: Problem[];
  /** The last sound version of the machine that the draft describes. */
  described: MachineInfo | null;
  /** There are no series while it measures. */
  growth: (GrowthQuestion & { series: Series[] | null }) | null;
  watches: Watch[];
  testing: Testing;
  /** The position of the test whose input and rules the run has. */
  debuggedTest: number | null;
  /** What was typed for an earlier run, from where this run has got to. */
  earlierInput: Typed[];
  /** The cell that was last looked for. */
  found: Place | null;
  /** Why the last request came to nothing. */
  declined: string | null;
  trouble: string | null;
}

const NO_TESTS: Testing = { reports: [], isListed: false, isJudging: false, source: "", trouble: null };
const NO_RUN = {
  state: null,
  isStale: false,
  isPausing: false,
  growth: null,
  earlierInput: [],
  found: null,
  declined: null,
};

export class Session {
  view: View = {
    ...NO_RUN,
    testing: NO_TESTS,
    debuggedTest: null,
    stateSource: "",
    problems: [],
    described: null,
    watches: [],
    trouble: null,
  };
  onChange: (view: View) => void = () => {};
  /** Told when a run cannot start. */
  onBlocked: (problem: Problem) => void = () => {};
  /** The newest picture on the machine's screen. It changes more often than the view, and nothing else with it. */
  screen: Screen | null = null;
  onScreen: () => void = () => {};

  private program: Program | null = null;
  /** The program on the screen, the one that the session runs, and the last that it checked, each as JSON. */
  private shown = "";
  private loaded = "";
  private checked = "";
  private loadedSource = "";
  private run = 0;
  private edit = 0;
  private round = 0;
  private exercise: Exercise | null = null;
  private isRunWanted = false;
  private breakpoints: number[] = [];
  private stepsPerSecond: number | null = null;
  private typed: Typed[] = [];
  private earlier: Typed[] = [];
  private isRetyping = false;

  constructor(
    private readonly host: Host,
    private readonly maxMessageBytes: number,
  ) {
    host.connect({
      onOpen: () => {
        this.reset();
        this.setExercise(this.exercise);
      },
      onReply: (reply) => this.receive(reply),
      onClose: (trouble) => this.lose(trouble),
    });
  }

  /** Turns to another draft, and forgets all about the last. */
  begin(program: Program, breakpoints: number[]): void {
    this.show(program);
    this.breakpoints = breakpoints;
    this.typed = [];
    this.earlier = [];
    this.update({ ...NO_RUN, problems: [], described: null, watches: [], debuggedTest: null });
    this.reset();
  }

  /** Notes what is on the screen. Nothing runs on without that having been loaded first. */
  show(program: Program): void {
    this.program = program;
    // Of a file's name, only the extension can change its run.
    this.shown = JSON.stringify({ ...program, name: extensionOf(program.name) });
    const isStale = this.shown !== this.loaded && this.hasRun();
    if (isStale === this.view.isStale) return;
    this.send(isStale ? { type: "pause" } : { type: "breakpoints", lines: this.breakpoints });
    this.update({ isStale });
  }

  /** Finds what is wrong with the program. A run that has begun stays, to be looked at. */
  check(): void {
    if (this.program === null || this.shown === this.checked) return;
    if (this.shown !== this.loaded && !this.hasRun()) {
      this.reset();
      return;
    }
    this.checked = this.shown;
    this.edit += 1;
    this.send({ type: "check", edit: this.edit, program: this.program });
  }

  reset(seeksFailure = false): void {
    if (this.program === null) return;
    const { debuggedTest: index } = this.view;
    const test = this.exercise && index !== null ? { tests: this.exercise.tests, index, seeksFailure } : undefined;
    const program = test ? { ...this.program, ...this.exercise?.machine } : this.program;
    this.loaded = this.shown;
    this.checked = this.shown;
    this.loadedSource = this.program.source;
    this.run += 1;
    this.edit += 1;
    this.isRunWanted = false;
    this.isRetyping = false;
    if (this.typed.length > 0) this.earlier = this.typed;
    this.typed = [];
    this.update({ earlierInput: this.earlier, declined: null, isPausing: false });
    this.send({ type: "speed", stepsPerSecond: this.stepsPerSecond });
    this.send({ type: "load", run: this.run, edit: this.edit, program, test });
    this.send({ type: "breakpoints", lines: this.breakpoints });
    if (this.view.watches.length > 0) this.send({ type: "watches", watches: this.view.watches });
  }

  /** Looking back works on a stale run too. Going forward starts the program as it is now. */
  move(motion: Motion): void {
    const looksBack = ["back", "reverse", "goto", "write"].includes(motion.to);
    const isOutdated = this.shown !== this.loaded || this.loadFailed();
    if (isOutdated && !(looksBack && this.view.isStale)) {
      const error = this.checked === this.shown ? this.firstError() : undefined;
      if (error && this.view.trouble === null) {
        this.onBlocked(error);
        return;
      }
      this.reset();
      this.isRunWanted = true;
    }
    this.update({ declined: null });
    this.send({ type: "move", motion });
  }

  /** Runs or pauses. A run that is over starts again. */
  toggle(): void {
    const status = this.shown === this.loaded && !this.view.isStale ? this.view.state?.status : "paused";
    if (status === "running") {
      this.update({ isPausing: true });
      this.send({ type: "pause" });
      return;
    }
    if (status === "halted" || status === "fault" || status === "limit") this.reset();
    this.move({ to: "continue" });
  }

  type(typed: Typed): void {
    this.typed.push(typed);
    this.update({ earlierInput: this.earlier.slice(this.typed.length) });
    this.send({ type: "input", ...typed });
  }

  /** Gives the program what was typed for the earlier run, a piece each time that it asks. */
  retype(): void {
    const [next] = this.view.earlierInput;
    this.isRetyping = next !== undefined;
    if (next) this.type(next);
  }

  /** The key that is held down now. It is empty for none. */
  holdKey(key: string): void {
    if (this.shown === this.loaded) this.send({ type: "key", key });
  }

  setBreakpoints(lines: number[]): void {
    this.breakpoints = lines;
    // The lines of a stale run are other lines.
    if (this.shown === this.loaded) this.send({ type: "breakpoints", lines });
  }

  setWatches(watches: Watch[]): void {
    this.update({ watches });
    this.send({ type: "watches", watches });
  }

  setSpeed(stepsPerSecond: number | null): void {
    this.stepsPerSecond = stepsPerSecond;
    this.send({ type: "speed", stepsPerSecond });
  }

  setValue(name: string, text: string): void {
    this.update({ declined: null });
    this.send({ type: "set", name, text });
  }

  find(region: number, text: string): void {
    this.update({ declined: null });
    this.send({ type: "find", region, text });
  }

  look(region: number, start: number, end: number): void {
    this.send({ type: "view", region, start, end });
  }

  measureGrowth(question: GrowthQuestion): void {
    const { drafts, generate, count } = question;
    this.update({ growth: { ...question, series: null }, declined: null });
    this.send({ type: "growth", programs: drafts.map(toProgram), generate, count });
  }

  /** Takes the draft's exercise, and lists its tests. */
  setExercise(exercise: Exercise | null): void {
    this.exercise = exercise;
    this.update({ testing: NO_TESTS });
    if (this.view.debuggedTest !== null) this.debugTest(null);
    this.sendTests(false);
  }

  judge(): void {
    if (!this.exercise || !this.program) return;
    const reports = withoutVerdicts(this.view.testing.reports);
    this.update({
      testing: { ...this.view.testing, reports, isJudging: true, source: this.program.source, trouble: null },
    });
    this.sendTests(true);
  }

  /** Runs a test as far as its first wrong output. Later runs are of that test too, until this is given null. */
  debugTest(index: number | null): void {
    this.update({ debuggedTest: index });
    this.reset(true);
  }

  /** The judge will use the teacher's machine, whatever a student has made of it. */
  private sendTests(judges: boolean): void {
    this.round += 1;
    if (!this.exercise || !this.program) return;
    const { tests, machine } = this.exercise;
    this.send({ type: "test", round: this.round, program: { ...this.program, ...machine }, tests, judges });
  }

  /** Nothing that was asked for will come. */
  private lose(trouble: string): void {
    let { testing } = this.view;
    if (testing.isJudging)
      testing = { ...testing, reports: withoutVerdicts(testing.reports), isJudging: false, trouble };
    // What the session still has must not run in its place.
    this.run += 1;
    this.round += 1;
    this.loaded = "";
    this.update({ ...NO_RUN, problems: [], testing, trouble });
  }

  /** The session sends no more of a run in motion until the last of it is on the screen. */
  private acknowledge(): void {
    afterFrames(1, () => this.send({ type: "drawn" }));
  }

  private showScreen(screen: Screen | null): void {
    if (screen?.pixels === this.screen?.pixels) return;
    this.screen = screen;
    this.onScreen();
  }

  private receiveTests(reply: Extract<Reply, { round: number }>): void {
    const testing = { ...this.view.testing };
    testing.isListed ||= reply.type === "tests";
    if (reply.type === "tests") testing.reports = reply.tests;
    else if (reply.type === "judged") testing.reports = testing.reports.with(reply.index, reply.test);
    else testing.trouble = reply.message;
    testing.isJudging &&= testing.trouble === null && testing.reports.some(({ verdict }) => verdict === null);
    this.update({ testing });
  }

  private hasRun(): boolean {
    const { state } = this.view;
    return state !== null && (state.furthest > 0 || state.status !== "paused");
  }

  private loadFailed(): boolean {
    return this.firstError() !== undefined && (this.view.state === null || this.view.isStale);
  }

  private firstError(): Problem | undefined {
    return this.view.problems.find((problem) => problem.severity === "error");
  }

  private send(request: Request): void {
    const json = JSON.stringify(request);
    // Counting the bytes is slow, and a character has at most three.
    if (json.length * 3 > this.maxMessageBytes && new Blob([json]).size > this.maxMessageBytes) {
      this.lose(`The program and its input are over the limit of ${this.maxMessageBytes >> 20} MiB.`);
    } else if (!this.host.send(json)) {
      this.lose(this.view.trouble ?? "The simulator is not answering.");
    }
  }

  private receive(reply: Reply): void {
    if (reply.type === "screen" || (reply.type === "state" && reply.state.status === "running")) this.acknowledge();
    if ("round" in reply) {
      if (reply.round === this.round) this.receiveTests(reply);
    } else if (reply.type === "loaded" && reply.run === this.run) {
      this.update({ problems: reply.problems, trouble: null });
      const error = this.firstError();
      if (error) this.update(this.hasRun() ? { isStale: true } : { state: null });
      if (error && this.isRunWanted) this.onBlocked(error);
    } else if (reply.type === "checked" && reply.edit === this.edit) {
      this.update({ problems: reply.problems });
    } else if (reply.type === "state" && reply.run === this.run) {
      this.showScreen(reply.state.screen);
      const isPausing = this.view.isPausing && reply.state.status === "running";
      this.view = { ...this.view, isPausing, state: reply.state, stateSource: this.loadedSource };
      this.update({ isStale: this.shown !== this.loaded && this.hasRun() });
      if (this.isRetyping && reply.state.status === "input") this.retype();
    } else if (reply.type === "screen" && reply.run === this.run) {
      this.showScreen(reply.screen);
    } else if (reply.type === "paused" && reply.run === this.run && this.view.state && isFast(this.view.state)) {
      const { step, furthest, line } = reply;
      this.update({ isPausing: true, state: { ...this.view.state, status: "paused", step, furthest, line } });
    } else if (reply.type === "mistyped" && reply.run === this.run) {
      this.typed.pop();
      this.isRetyping = false;
      this.update({ earlierInput: this.earlier.slice(this.typed.length) });
    } else if (reply.type === "described" && reply.edit === this.edit) {
      if (reply.machine.description !== this.view.described?.description) this.update({ described: reply.machine });
    } else if (reply.type === "found") {
      this.update({ found: reply.place });
    } else if (reply.type === "growth" && this.view.growth?.series === null) {
      this.update({ growth: { ...this.view.growth, series: reply.series } });
    } else if (reply.type === "declined") {
      this.update({ declined: reply.message, growth: this.view.growth?.series ? this.view.growth : null });
    } else if (reply.type === "refused") {
      this.update({ trouble: reply.message });
    }
  }

  private update(change: Partial<View>): void {
    this.view = { ...this.view, ...change };
    this.onChange(this.view);
  }
}

function withoutVerdicts(reports: TestReport[]): TestReport[] {
  return reports.map((report) => ({ ...report, verdict: null }));
}

export function useView(session: Session): View {
  const [view, setView] = useState(session.view);
  useLayoutEffect(() => {
    session.onChange = setView;
    setView(session.view);
  }, [session]);
  return view;
}
