// The words of a described machine other than its mnemonics. They only colour and complete, so a rough reading serves.

import type { MachineInfo, OwnMachine } from "../protocol";

export interface Vocabulary {
  /** The keys of its tables of spellings, such as `JGT`. */
  spellings: string[];
  /** Its predefined symbols, such as `SCREEN`. */
  symbols: string[];
  /** Whether a string may go over several lines. */
  hasLongStrings: boolean;
}

/** More parents than any shipped machine has. */
const MAX_DEPTH = 4;

export function vocabulary(machine: MachineInfo, parents: OwnMachine["parents"], shipped: MachineInfo[]): Vocabulary {
  const texts = [machine.description ?? "", ...parents.map(({ text }) => text)];
  while (texts.length < parents.length + MAX_DEPTH) {
    const parent = /^extends\s*=\s*["'](.*?)["']/m.exec(texts.at(-1) ?? "")?.[1];
    texts.push(shipped.find(({ name }) => name === parent)?.description ?? "");
  }
  const sections = texts.join("\n[]\n").split(/^(?=\[)/m);
  const keysUnder = (heading: RegExp): string[] =>
    sections
      .filter((section) => heading.test(section))
      .flatMap((section) =>
        [...section.matchAll(/(?:^|[{,]\s*)"?(\w+)"?\s*=\s*[\d"]/gm)].map((found) => found[1] ?? ""),
      );
  return {
    spellings: keysUnder(/^\[tables\b/),
    symbols: keysUnder(/^\[assembly\.symbols\]/),
    hasLongStrings: /\bstrings_over_lines\s*=\s*(\w+)/.exec(texts.join("\n"))?.[1] === "true",
  };
}
