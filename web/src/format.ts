export const FORMS = ["natural", "unsigned", "signed", "float", "hex", "character"] as const;
export type Form = (typeof FORMS)[number];

export function grouped(number: number): string {
  return number.toLocaleString("en-US");
}

export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}

export function compact(number: number): string {
  return number.toLocaleString("en-US", { notation: "compact", maximumSignificantDigits: 3 });
}

export function formatValue(value: number, form: Form): string {
  switch (form) {
    case "natural":
      return String(value);
    case "unsigned":
      return String(value >>> 0);
    case "signed":
      return String(value | 0);
    case "hex":
      return `0x${(value >>> 0).toString(16)}`;
    case "float":
      return shortestFloat(new Float32Array(Uint32Array.of(value).buffer)[0] ?? 0);
    case "character":
      return value >= 0 && value <= 0x10ffff && /\P{C}/u.test(String.fromCodePoint(value))
        ? `‘${String.fromCodePoint(value)}’`
        : `#${value}`;
  }
}

function shortestFloat(float: number): string {
  const candidates = Array.from({ length: 9 }, (_, digits) => Number(float.toPrecision(digits + 1)));
  return String(candidates.find((candidate) => Math.fround(candidate) === float) ?? float);
}
