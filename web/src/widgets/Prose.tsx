import type { JSX } from "preact";

/** A message, in which what stands between backticks is set as code. */
export function Prose({ text }: { text: string }): JSX.Element {
  return (
    <>{text.split("`").map((piece, position) => (position % 2 === 1 ? <code key={position}>{piece}</code> : piece))}</>
  );
}
