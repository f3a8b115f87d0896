/** What the readers accept. Each is far above real use; beyond it they refuse instead of crawling. */
export const limits = {
  fileBytes: 16 * 1024 * 1024,
  lines: 200_000,
  /** Not counting the comment. */
  lineCharacters: 10_000,
  racingCalls: 8,
  nameCharacters: 64,
  jsonDepth: 100,
} as const;

export const tooLarge = `the input is larger than the limit of ${limits.fileBytes / 1024 / 1024} MiB.`;
export const tooManyLines = `the trace has more than the limit of ${limits.lines} lines.`;
