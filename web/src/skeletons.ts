// What New puts in the editor: the smallest program that runs, with a place to go on writing.

import type { Draft } from "./draft";
import type { MachineInfo } from "./protocol";

/** A variant, such as `lc3-3e`, takes that of its family. */
const SKELETONS: Record<string, string> = {
  qasm: "# Reads a number and prints it.\n\nreadln\nread A\n# Work on A here.\nwrite A\nwriteln\n",
  queue: "READ            # Reads a number into the queue.\nWRITE           # Prints the number at the front.\nSTOP\n",
  qc32: "// Reads a number and prints it.\n\nINPUT   r2\n// Work on r2 here.\nOUTPUT  r2\nHALT\n",
  turing: "# Prints the number in cell 20.\n\nVAR 20 42\nPRINT 20\nHALT\n",
  simpletron:
    "# Reads a number and prints it. A word is an operation and then a cell.\n\n00 +1020    # READ 20\n01 +1120    # WRITE 20\n02 +4300    # HALT\n",
  neumann: "# Reads a number and prints it.\n\nFUN .main\n    VAR n\n    READ -> n\n    PRINTLN n\n",
  lmc: "// Reads a number and prints it.\n\n        INP\n        STA number\n        OUT\n        HLT\n\nnumber  DAT\n",
  marie:
    "/ Reads a number and prints it.\n\n        Input\n        Store Number\n        Output\n        Halt\n\nNumber, DEC 0\n",
  uvsim: "+010020\n+011020\n+043000\n",
  uvsim4: "+1020\n+1120\n+4300\n",
  lc3: '; Prints a greeting.\n\n        .ORIG x3000\n        LEA R0, TEXT\n        PUTS\n        HALT\n\nTEXT    .STRINGZ "Hello!\\n"\n        .END\n',
  hack: "// Puts 42 in R0.\n\n    @42\n    D=A\n    @R0\n    M=D\n(END)\n    @END\n    0;JMP\n",
};

export function skeleton({ name, commentMarkers, instructions }: MachineInfo): string {
  const known = Object.keys(SKELETONS).findLast((family) => name === family || name.startsWith(`${family}-`));
  if (known) return SKELETONS[known] ?? "";
  const comment = commentMarkers[0] ? `${commentMarkers[0]} Write your program here.\n\n` : "";
  const halt = instructions.find((it) => it.canBeTyped && /^(halt|hlt|stop)$/i.test(it.syntax));
  return comment + (halt ? `${halt.syntax}\n` : "");
}

/** An exercise that has no starter begins as a new program does. */
export function withSkeleton(draft: Draft, machines: MachineInfo[]): Draft {
  const machine = draft.description === null && machines.find(({ name }) => name === draft.machine);
  if (!machine || draft.exercise?.starter !== "" || draft.source !== "") return draft;
  const starter = skeleton(machine);
  return { ...draft, source: starter, exercise: { ...draft.exercise, starter } };
}
