import type { JSX } from "preact";

const shapes = {
  logo: "M12 21V3M8 4v2q0 4 4 4t4-4V4M4 7v4q0 5 5 5h6q5 0 5-5V7",
  menu: "M4 7h16M4 12h16M4 17h16",
  close: "M7 7l10 10M17 7L7 17",
  bin: "M5 7h14M10 4h4M7 7l1 13h8l1-13",
  eye: "M2 12q4-7 10-7t10 7q-4 7-10 7T2 12M12 10a2 2 0 100 4 2 2 0 000-4",
  next: "M10 7l5 5-5 5",
};

export function Icon({ name }: { name: keyof typeof shapes }): JSX.Element {
  return (
    <svg class={`icon ${name}`} viewBox="0 0 24 24" aria-hidden="true">
      <path d={shapes[name]} />
    </svg>
  );
}

interface IconButtonProps {
  icon: keyof typeof shapes;
  label: string;
  onClick: () => void;
  "aria-pressed"?: boolean;
  "aria-expanded"?: boolean;
}

export function IconButton({ icon, label, ...rest }: IconButtonProps): JSX.Element {
  return (
    <button type="button" class="plain" aria-label={label} title={label} {...rest}>
      <Icon name={icon} />
    </button>
  );
}
