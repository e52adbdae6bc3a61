// Small parts that several views have.

import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { clearCharts } from "../../report/web/parts/charts";
import { darkScheme } from "../../report/web/parts/theme";

/** A canvas keeps the colours that it was drawn with, so its owner must hear of a change. */
export function useDarkScheme(): boolean {
  const [isDark, setDark] = useState(darkScheme.matches);
  useEffect(() => {
    const follow = () => setDark(darkScheme.matches);
    darkScheme.addEventListener("change", follow);
    return () => darkScheme.removeEventListener("change", follow);
  }, []);
  return isDark;
}

interface DrawnProps {
  draw: (holder: HTMLElement) => unknown;
  /** It is drawn again when one of these changes. */
  inputs: unknown[];
  className?: string;
}

/** A place for the views of report/web, which keeps the keyboard's focus when they are redrawn. */
export function Drawn({ draw, inputs, className }: DrawnProps): JSX.Element {
  const holder = useRef<HTMLDivElement>(null);
  const isDark = useDarkScheme();
  useLayoutEffect(() => {
    const element = holder.current as HTMLElement;
    const stops = () => [
      ...element.querySelectorAll<HTMLElement>("[tabindex], button, input, select"),
    ];
    const focused = stops().indexOf(document.activeElement as HTMLElement);
    clearCharts(element);
    draw(element);
    stops()[focused]?.focus({ preventScroll: true });
  }, [...inputs, isDark]);
  useLayoutEffect(() => {
    const element = holder.current as HTMLElement;
    return () => clearCharts(element);
  }, []);
  return <div class={className} ref={holder} />;
}

interface ChoiceProps {
  label: string;
  options: string[];
  value: string;
  onValue: (value: string) => void;
}

export function Choice({ label, options, value, onValue }: ChoiceProps): JSX.Element {
  return (
    <label>
      {label}{" "}
      <select
        aria-label={label}
        value={value}
        onChange={(event) => onValue(event.currentTarget.value)}
      >
        {options.map((option) => (
          <option key={option}>{option}</option>
        ))}
      </select>
    </label>
  );
}

interface TabsProps<Name> {
  label: string;
  names: Name[];
  current: Name;
  onChoice: (name: Name) => void;
}

export function Tabs<Name extends string>({
  label,
  names,
  current,
  onChoice,
}: TabsProps<Name>): JSX.Element {
  return (
    <nav class="tabs" aria-label={label}>
      {names.map((name) => (
        <button
          key={name}
          type="button"
          aria-current={name === current}
          onClick={() => onChoice(name)}
        >
          {name}
        </button>
      ))}
    </nav>
  );
}

const forShell = (word: string): string =>
  /^[\w./=,:+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;

export function Command({ words }: { words: string[] }): JSX.Element {
  const text = ["spikeloom", ...words].map(forShell).join(" ");
  return (
    <div class="command">
      <code>{text}</code>
      <button
        type="button"
        aria-label="Copy the command"
        onClick={() => navigator.clipboard.writeText(text)}
      >
        Copy
      </button>
    </div>
  );
}

/** What `load` gives for the present `inputs`, or why it has failed. Undefined until then. */
export function useLoaded<Loaded>(
  load: () => Promise<Loaded>,
  inputs: unknown[],
): Loaded | Error | undefined {
  const [loaded, setLoaded] = useState<Loaded | Error>();
  useEffect(() => {
    let isCurrent = true;
    const take = (outcome: Loaded | Error) => isCurrent && setLoaded(outcome);
    setLoaded(undefined);
    load().then(take, take);
    return () => {
      isCurrent = false;
    };
  }, inputs);
  return loaded;
}

export function Failure({ text }: { text: string }): JSX.Element {
  return (
    <p class="callout violation" role="alert">
      {text}
    </p>
  );
}
