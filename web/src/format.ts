export function grouped(number: number): string {
  return number.toLocaleString("en-US");
}

export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}

export function compact(number: number): string {
  return number.toLocaleString("en-US", { notation: "compact", maximumSignificantDigits: 3 });
}
