import type { JSX } from "preact";
import { Icon, type IconName } from "./Icon";

interface Props {
  icon: IconName;
  label: string;
  /** Without a hint, the button shows its icon alone. With one, it shows its label too where there is room. */
  hint?: string;
  keys?: string;
  class?: string;
  onClick(): void;
}

export function IconButton({ icon, label, hint, keys, class: extra = "quiet", onClick }: Props): JSX.Element {
  const shortcut = keys ? ` (${keys.replace("Control", "Ctrl")})` : "";
  return (
    <button
      type="button"
      class={extra}
      title={(hint ?? label) + shortcut}
      aria-label={label}
      aria-keyshortcuts={keys}
      onClick={onClick}
    >
      <Icon name={icon} />
      {hint && <span class="label">{label}</span>}
    </button>
  );
}
