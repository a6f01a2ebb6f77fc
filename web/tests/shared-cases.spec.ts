// The conformance cases, through the WebAssembly build and the requests that the page makes.

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "@playwright/test";
import { Engine } from "../src/hosts/engine";
import type { OpenedFile, Problem, Reply, Request, State } from "../src/protocol";

const FOLDER = process.env.COGBOX_CASES ?? fileURLToPath(new URL("../../../shared/conformance", import.meta.url));
const IMAGE_EXTENSIONS: Record<string, string> = {
  qc32: "qcb",
  neumann: "vnb",
  lc3: "obj",
  "lc3-3e": "obj",
  hack: "hack",
};

interface Case {
  name: string;
  machine: string;
  source?: string;
  image_hex?: string;
  extension?: string;
  input?: string;
  args?: string[];
  limits?: string;
  expect: Record<string, unknown>;
}

function observe(engine: Engine, { machine, source = "", image_hex, extension, input, args = [], limits = "" }: Case) {
  let state: State | undefined;
  let problems: Problem[] = [];
  const ask = (request: Request): void => {
    const replies = engine.answer(JSON.stringify(request));
    while (engine.rest() !== null) replies.push(...engine.work());
    for (const reply of replies.map((json) => JSON.parse(json) as Reply)) {
      if (reply.type === "state") state = reply.state;
      else if (reply.type === "loaded") problems = reply.problems;
    }
  };
  const values = (option: string): string[] => args.filter((_, position) => args[position - 1] === option);
  const settings = {
    compat: args.includes("--compat"),
    strict: args.includes("--strict"),
    ascii: args.includes("--ascii"),
    maxSteps: values("--max-steps")[0] ?? "",
    maxMemory: values("--max-memory")[0] ?? "",
    seed: "",
    disable: "",
    set: values("--set").join(" "),
    limits,
  };
  // A file with an extension of its own may be an image in text, which only its name tells.
  const file = image_hex !== undefined ? Buffer.from(image_hex, "hex") : extension ? Buffer.from(source) : null;
  const name = file ? `program.${extension ?? IMAGE_EXTENSIONS[machine]}` : "program";
  const program = {
    name,
    machine,
    source,
    image: file && [...file],
    description: null,
    parents: [],
    input: input ?? "",
    settings,
  };
  ask({ type: "load", run: 1, edit: 1, program });
  ask({ type: "watches", watches: values("--show").map((name) => ({ name, pauses: false })) });
  // A variable of a compiled program exists only while its function runs.
  const showsNothing = !state?.isCompiled && state?.watches.some(({ place }) => place === null);
  if (!state || showsNothing)
    return { status: "invalid", stdout: "", steps: 0, line: problems.find((it) => it.severity === "error")?.line };

  ask({ type: "input", text: null, isKey: false });
  // The page pauses at a `breakpoint` instruction, which the command passes.
  do ask({ type: "move", motion: { to: "continue" } });
  while (state.status === "paused");
  const shown = Object.fromEntries(state.watches.map(({ name, value }) => [name, value]));
  const stdout = state.console.map(({ text }) => text).join("");
  return {
    status: state.status,
    stdout,
    steps: state.step,
    peak_memory: state.peakMemory,
    line: state.error?.line,
    shown,
  };
}

function detect(engine: Engine, { source = "", extension = "txt" }: Case): string {
  const opened = engine.open(`program.${extension}`, Buffer.from(source));
  return ("file" in opened && (JSON.parse(opened.file) as OpenedFile).machine) || "";
}

test("the shared cases give the command's results", async () => {
  test.skip(!existsSync(FOLDER), "there are no shared cases beside this repository");
  const { instance } = await WebAssembly.instantiate(
    readFileSync(new URL("../../target/cogbox.wasm", import.meta.url)),
  );
  const engine = new Engine(instance);
  const files = readdirSync(FOLDER, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".jsonl"));
  const lines = files.flatMap((name) => readFileSync(join(FOLDER, name), "utf8").trim().split("\n"));
  const cases = lines.map((line) => JSON.parse(line) as Case);
  for (const one of cases) {
    const machine = "machine" in one.expect ? detect(engine, one) : one.machine;
    const seen: Record<string, unknown> = { ...observe(engine, { ...one, machine }), machine };
    const compared = Object.fromEntries(Object.keys(one.expect).map((key) => [key, seen[key] ?? null]));
    expect.soft(compared, `${one.machine}: ${one.name}`).toEqual(one.expect);
  }
  expect(cases.length).toBeGreaterThan(0);
  console.log(`${cases.length} shared cases ran as WebAssembly`);
});
