import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { MachineInfo } from "../protocol";

export function Reference({ machine }: { machine: MachineInfo }): JSX.Element {
  const [wanted, setWanted] = useState("");
  const rows = machine.instructions.filter((it) =>
    `${it.syntax} ${it.category} ${it.help}`.toLowerCase().includes(wanted.toLowerCase()),
  );
  return (
    <div class="reference">
      <input
        type="search"
        aria-label="Search the instructions"
        placeholder="Search the instructions"
        onInput={(event) => setWanted(event.currentTarget.value)}
      />
      {[...new Set(rows.map((row) => row.category))].map((category) => (
        <section key={category}>
          <h2>{category}</h2>
          <dl>
            {rows
              .filter((row) => row.category === category)
              .map(({ syntax, help }) => (
                <div key={syntax}>
                  <dt>{syntax}</dt>
                  <dd>{help}</dd>
                </div>
              ))}
          </dl>
        </section>
      ))}
    </div>
  );
}
