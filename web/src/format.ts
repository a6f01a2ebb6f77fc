/** Making a format takes far longer than using one, and a run in motion shows hundreds of numbers a second. */
const GROUPED = new Intl.NumberFormat("en-US");
const COMPACT = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 3 });
const MOMENT = new Intl.DateTimeFormat([], { dateStyle: "short", timeStyle: "short" });

export function grouped(number: number): string {
  return GROUPED.format(number);
}

export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}

export function compact(number: number): string {
  return COMPACT.format(number);
}

export function moment(milliseconds: number): string {
  return MOMENT.format(milliseconds);
}

export function firstWords(text: string): string {
  return text.slice(0, 200).trim().replace(/\s+/g, " ").slice(0, 40);
}
