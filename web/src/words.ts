// A machine's words and addresses as text.

import type { MachineInfo, Notation, Usage } from "./protocol";

export const FORMS = {
  used: "as used",
  decimal: "decimal",
  signed: "signed",
  hex: "hexadecimal",
  binary: "binary",
  character: "character",
  float: "float",
} as const;
export type Form = keyof typeof FORMS;

/** The width of a binary machine's word. A decimal machine has none. */
function bitsOf({ wordRange: [least, most] }: MachineInfo): number | null {
  const bits = Math.log2(most - least + 1);
  return Number.isInteger(bits) ? bits : null;
}

/** The forms that mean something on a machine. */
export function formsOf(machine: MachineInfo): Form[] {
  const isOffered = (form: Form): boolean =>
    form === "float"
      ? machine.hasFloats
      : form !== "signed" || (bitsOf(machine) !== null && machine.wordRange[0] === 0);
  return (Object.keys(FORMS) as Form[]).filter(isOffered);
}

export function formatWord(value: number, form: Form, machine: MachineInfo, usage?: Usage | null): string {
  const bits = bitsOf(machine);
  // A decimal word keeps its sign in every base.
  const pattern = bits === null || value >= 0 ? value : value + 2 ** bits;
  switch (form) {
    case "used":
      if (usage) return formatWord(value, usage, machine);
      return spell(machine.words.isHex ? pattern : value, machine.words);
    case "decimal":
      return String(value);
    case "signed":
      return String(bits !== null && pattern >= 2 ** (bits - 1) ? pattern - 2 ** bits : value);
    case "hex":
      return spell(pattern, machine.words.isHex ? machine.words : { prefix: "0x", digits: 1, isHex: true });
    case "binary": {
      const digits = Math.abs(pattern).toString(2);
      const width = bits !== null && bits <= 16 ? bits : Math.ceil(digits.length / 8) * 8;
      return (pattern < 0 ? "-" : "") + digits.padStart(width, "0").replace(/\B(?=(.{4})+$)/g, " ");
    }
    case "float":
      return shortestFloat(new Float32Array(Uint32Array.of(value).buffer)[0] ?? 0);
    case "character":
      return character(value);
  }
}

export function formatAddress(address: number, machine: MachineInfo): string {
  return spell(address, machine.addresses);
}

function spell(number: number, { prefix, digits, isHex }: Notation): string {
  const magnitude = Math.abs(number).toString(isHex ? 16 : 10);
  const lead = number < 0 ? `-${prefix.replace("+", "")}` : prefix;
  return lead + magnitude.toUpperCase().padStart(digits, "0");
}

function character(code: number): string {
  const escaped = { 9: "\\t", 10: "\\n", 13: "\\r" }[code];
  const text = escaped ?? (code >= 0 && code <= 0x10ffff ? String.fromCodePoint(code) : "");
  return /\P{C}/u.test(text) ? `'${text}'` : `#${code}`;
}

/** It always has a point or a letter, so that it is never taken for a whole number. */
function shortestFloat(float: number): string {
  const candidates = Array.from({ length: 9 }, (_, digits) => Number(float.toPrecision(digits + 1)));
  const text = String(candidates.find((candidate) => Math.fround(candidate) === float) ?? float);
  return /^-?\d+$/.test(text) ? `${text}.0` : text;
}

export function formatFlags(value: number, bits: number): string {
  return value.toString(2).padStart(bits, "0");
}

/** A field of an instruction. A small one reads the same in every base. */
export function formatField(value: number, { words }: MachineInfo): string {
  return words.isHex && value >= 16 ? spell(value, { ...words, digits: 1 }) : String(value);
}
