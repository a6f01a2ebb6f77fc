import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { MachineInfo } from "../protocol";
import { Prose } from "../widgets/Prose";

export function Reference({ machine }: { machine: MachineInfo }): JSX.Element {
  const [wanted, setWanted] = useState("");
  const rows = machine.instructions.filter((it) =>
    `${it.syntax} ${it.category} ${it.help}`.toLowerCase().includes(wanted.toLowerCase()),
  );
  return (
    <div class="reference">
      <p class="hint">
        <strong>{machine.title}</strong>: {machine.summary}.
        {machine.instructions.some((it) => !it.canBeTyped) &&
          " An instruction marked “as a number” cannot be written by its name. Write its operation and then its cell, as one word."}
      </p>
      <input
        type="search"
        aria-label="Search the instructions"
        placeholder="Search the instructions"
        onInput={(event) => setWanted(event.currentTarget.value)}
      />
      {rows.length === 0 && <p class="hint">No instruction matches.</p>}
      {[...new Set(rows.map((row) => row.category))].map((category) => (
        <section key={category}>
          <h2>{category}</h2>
          <dl>
            {rows
              .filter((row) => row.category === category)
              .map(({ syntax, help, canBeTyped }) => (
                <div key={syntax}>
                  <dt>
                    {syntax} {!canBeTyped && <span class="tag">as a number</span>}
                  </dt>
                  <dd>
                    <Prose text={help} />
                  </dd>
                </div>
              ))}
          </dl>
        </section>
      ))}
    </div>
  );
}
