// The connection to the server, which holds the run. The page only shows what comes back.

import { useEffect, useState } from "preact/hooks";
import type { GrowthResult, Motion, Problem, Program, Reply, Request, State } from "./protocol";

const RETRY_MS = 1500;

export interface View {
  state: State | null;
  problems: Problem[];
  growth: GrowthResult | "measuring" | null;
  /** What was typed for this run. */
  typed: string[];
  trouble: string | null;
}

export class Session {
  view: View = { state: null, problems: [], growth: null, typed: [], trouble: null };
  onChange: (view: View) => void = () => {};

  private socket: WebSocket | null = null;
  private program: Program | null = null;
  /** The program that the server has, as JSON. */
  private loaded = "";
  private run = 0;
  private breakpoints: number[] = [];
  private stepsPerSecond: number | null = null;
  private waiting: string[] = [];
  private refusal: string | null = null;

  constructor(private readonly maxMessageBytes: number) {
    this.connect();
  }

  /** Notes what is on the screen. Nothing runs without that having been loaded first. */
  show(program: Program): void {
    this.program = program;
  }

  sync(): void {
    const text = JSON.stringify(this.program);
    if (this.program === null || text === this.loaded) return;
    this.loaded = text;
    this.run += 1;
    this.update({ typed: [], growth: null });
    this.send({ type: "load", run: this.run, program: this.program });
    this.send({ type: "breakpoints", lines: this.breakpoints });
  }

  reset(): void {
    this.loaded = "";
    this.sync();
  }

  move(motion: Motion): void {
    this.sync();
    this.send({ type: "move", motion });
  }

  /** Runs or pauses. A run that is over starts again. */
  toggle(): void {
    const status = JSON.stringify(this.program) === this.loaded ? this.view.state?.status : "paused";
    if (status === "running") {
      this.send({ type: "pause" });
      return;
    }
    if (status === "halted" || status === "fault" || status === "limit") this.reset();
    this.move({ to: "continue" });
  }

  /** A line for the program, or null for the end of its input. */
  type(text: string | null): void {
    this.update({ typed: [...this.view.typed.slice(-19), text ?? "(end)"] });
    this.send({ type: "input", text });
  }

  setBreakpoints(lines: number[]): void {
    this.breakpoints = lines;
    this.send({ type: "breakpoints", lines });
  }

  setSpeed(stepsPerSecond: number | null): void {
    this.stepsPerSecond = stepsPerSecond;
    this.send({ type: "speed", stepsPerSecond });
  }

  look(region: number, start: number, end: number): void {
    this.send({ type: "view", region, start, end });
  }

  measureGrowth(generate: string, count: boolean): void {
    this.sync();
    this.update({ growth: "measuring" });
    this.send({ type: "growth", generate, count });
  }

  private send(request: Request): void {
    const text = JSON.stringify(request);
    if (new Blob([text]).size > this.maxMessageBytes) {
      this.update({
        state: null,
        trouble: `The program and its input are over the limit of ${this.maxMessageBytes >> 20} MiB.`,
      });
    } else if (this.socket?.readyState === WebSocket.OPEN) {
      this.socket.send(text);
    } else if (this.socket?.readyState === WebSocket.CONNECTING && this.view.trouble === null) {
      this.waiting.push(text);
    }
  }

  private connect(): void {
    const socket = new WebSocket(`${location.protocol === "https:" ? "wss" : "ws"}://${location.host}/api/session`);
    this.socket = socket;
    socket.onopen = () => {
      this.refusal = null;
      // What was edited while the server was away has not reached it.
      if (this.waiting.length === 0) this.loaded = "";
      for (const text of this.waiting.splice(0)) socket.send(text);
      this.setSpeed(this.stepsPerSecond);
      this.sync();
    };
    socket.onmessage = (event: MessageEvent<string>) => this.receive(JSON.parse(event.data) as Reply);
    socket.onclose = () => {
      this.loaded = "";
      this.waiting = [];
      const trouble = this.refusal ?? "The server is not answering. Your draft is kept in this browser.";
      this.update({ state: null, growth: null, trouble: `${trouble} Trying again…` });
      setTimeout(() => this.connect(), RETRY_MS);
    };
  }

  private receive(reply: Reply): void {
    if (reply.type === "refused") {
      this.refusal = reply.message;
    } else if (reply.run !== this.run) {
      // It is about a program that has since been edited.
    } else if (reply.type === "loaded") {
      const isValid = !reply.problems.some((problem) => problem.severity === "error");
      this.update({ problems: reply.problems, trouble: null, ...(isValid ? {} : { state: null, growth: null }) });
    } else {
      this.update(reply.type === "state" ? { state: reply.state } : { growth: reply.growth });
    }
  }

  private update(change: Partial<View>): void {
    this.view = { ...this.view, ...change };
    this.onChange(this.view);
  }
}

export function useView(session: Session): View {
  const [view, setView] = useState(session.view);
  useEffect(() => {
    session.onChange = setView;
    setView(session.view);
  }, [session]);
  return view;
}
