/** The agent as one C file. */
import { formatTrace } from '../../traces/format';
import type { Trace } from '../../traces/trace';
import { InputError } from '../../spec/errors';
import { calls, observations, wordFor, type Signature } from '../../spec/vocabulary';
import { joinedSource } from '../suite/c/source';
import { quoted } from '../suite/c/text';

const files = ['main', 'protocol', 'batch', 'input', 'seals'].map(
  (name) => `conformance/runtime/agent/${name}.c`,
);
const portHook = "/* A port's own definitions";

/** What a C library lacks: whole groups, by their HAS_ macros, and single functions. */
export interface Lacks {
  readonly groups: readonly string[];
  readonly functions: readonly string[];
}

export interface AgentOptions {
  readonly lacks?: Lacks;
  /** Ways to force, such as `memory=none`. */
  readonly use?: readonly string[];
  /** Traces to build in. */
  readonly traces?: readonly { name: string; trace: Trace }[];
}

/** In an order in which each comes after those that it needs. */
export const featureGroups = (): string[] =>
  [...joinedSource(['conformance/runtime/system/features.h']).matchAll(/^#define (HAS_\w+) 1/gm)].map(
    ([, name]) => name,
  );

function checkWays(use: readonly string[]): void {
  const table = joinedSource(['conformance/runtime/footing.c'], {
    without: ['conformance/runtime/footing.h'],
  });
  const known = [...table.matchAll(/\{"(\w+)",\s+&footing\.\w+,\s+\w+,\s+\{([^}]+)\}/g)].map(
    ([, name, ways]) => ({
      name,
      ways: ways.match(/\w+/g)!,
    }),
  );
  for (const choice of use) {
    const facility = known.find(({ name }) => choice.startsWith(`${name}=`));
    if (facility?.ways.some((way) => choice === `${facility.name}=${way}`)) continue;
    const choices = (facility ? [facility] : known).map(({ name, ways }) => `\n  ${name}=${ways.join('|')}`);
    throw new InputError(
      `--use: ${JSON.stringify(choice)} is no way that the agent has. Choose from:${choices.join('')}`,
    );
  }
}

const macro = (name: string, parts: readonly string[]): string =>
  [`#define ${name}`, ...parts].join(' \\\n  ');

function linesOf({ name, trace }: { name: string; trace: Trace }): string[] {
  const script = trace.lines.map(({ actions }) => ({
    actions: actions.map((each) => ({ ...each, result: undefined })),
  }));
  const text = formatTrace({ ...trace, lines: script.filter(({ actions }) => actions.length > 0) });
  return [`exitspec: begin ${name}`, ...text.trimEnd().split('\n'), 'exitspec: end'];
}

export function agentSource({ lacks, use = [], traces }: AgentOptions = {}): string {
  checkWays(use);
  const known = Object.entries<Signature>({ ...calls, ...observations })
    .filter(([name]) => wordFor(name) === name)
    .map(([name, { modelOnly }]) => `{"${name}", ${modelOnly === undefined ? 0 : 1}}`);
  const standIns = (lacks?.functions ?? []).map((name) => `#undef ${name}\n#define ${name}(...) lacking()\n`);
  const parts = [
    '/* The exitspec agent, written by `exitspec agent`. Build it with: cc -pthread FILE.c -lrt */',
    ...(lacks?.groups ?? []).map((group) => `#define ${group} 0`),
    ...(use.length > 0 ? [`#define USE ${quoted(use.join(','))}`] : []),
    '\n/* Every line of the trace language, with 1 if only a model can run it. */',
    macro('KNOWN_LINES', [known.join(', ').replace(/(.{80,}?\},) /g, '$1 \\\n  ')]),
    ...(traces
      ? [
          macro(
            'BUILT_IN_LINES',
            traces.flatMap(linesOf).map((line) => `${quoted(line)},`),
          ),
        ]
      : []),
    `\n${joinedSource(files).replace(portHook, `${standIns.join('')}${portHook}`)}\n`,
  ];
  return parts.join('\n');
}
