/** Where a command's output goes. Tests supply their own. */
export interface Console {
  out(text: string): void;
  err(text: string): void;
  /** Shows how far a long job has come, in place of the last such line. Does nothing off a terminal. */
  progress(text: string): void;
  readonly colours: boolean;
  /** Standard output goes to a person, not to a script. */
  readonly terminal?: boolean;
}

export const exitCodes = { holds: 0, found: 1, badInput: 2, noVerdict: 3 } as const;
export type ExitCode = (typeof exitCodes)[keyof typeof exitCodes];

const codes = { good: 32, bad: 31, unsure: 33, faint: 2, strong: 1 };

export function paint({ colours }: Console, style: keyof typeof codes, text: string): string {
  return colours ? `\x1b[${codes[style]}m${text}\x1b[0m` : text;
}

// eslint-disable-next-line no-control-regex
const controls = /\x1b\[\d+m|[\x00-\x08\x0b-\x1f\x7f-\x9f]/g;

/** Lines may hold a user's text, whose control characters a terminal must not obey. */
export function print(console: Console, ...lines: string[]): void {
  const keep = (found: string): string => (found.length > 1 && console.colours ? found : '\ufffd');
  if (lines.length > 0) console.out(`${lines.join('\n').replace(controls, keep)}\n`);
}

export function warn(console: Console, text: string): void {
  print({ ...console, out: console.err }, `exitspec: ${text}`);
}

export function printWarnings(
  console: Console,
  { warnings = [] }: { file: string; warnings?: string[] },
): string[] {
  for (const text of warnings) warn(console, `warning: ${text}`);
  return warnings;
}

export function printJson(console: Console, value: unknown): void {
  console.out(`${JSON.stringify(value, null, 2)}\n`);
}
