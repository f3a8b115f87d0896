/** A draft in the shape that the Austin Group's tracker asks for. */
import {
  whyNoWitness,
  describeBounds,
  describePractice,
  describeContrast,
  describeWitness,
  describeSafety,
} from './phrases';
import type { OptionReport, PointReport } from './point-report';

/** Names such as _exit, and a user's description of a system, must not be taken for markup. */
const plain = (text: string): string => text.replace(/[\\`*_<>[\]|&]/g, '\\$&').replace(/\s+/g, ' ');

function witnessSection(option: OptionReport): string[] {
  const { id, text, witness, breaks, flags } = option;
  const shown = witness
    ? [
        `This trace (${describeWitness(witness)}) is allowed with \`${flags.join(' ')}\`:`,
        `\`\`\`\n${witness.trace}\`\`\``,
        plain(describeContrast(witness)),
      ]
    : [whyNoWitness(option)];
  const broken = breaks.map(
    ({ property, message, trace }) =>
      `It breaks \`${property}\`. In the run below, ${plain(message)}.\n\n\`\`\`\n${trace}\`\`\``,
  );
  return [`### Reading \`${id}\``, plain(text), ...shown, broken.join('\n\n') || describeSafety(option)];
}

function desiredAction({ action, kind, options }: PointReport): string {
  if (action !== undefined) return plain(action);
  if (kind === 'settled') return 'None: the text settles this.';
  const names = options.map(({ id }) => `\`${id}\``).join(' or ');
  return kind === 'implementation-defined'
    ? `None, unless existing practice now agrees: then require that behaviour (${names}).`
    : `Require one behaviour (${names}), or say in this section that it is unspecified.`;
}

export function defectReport(report: PointReport): string {
  const { question, links, edition, kind, problem, parts, options, noWitness, practice } = report;
  const related = parts.map(({ question, points = [], answer = '' }) =>
    `- ${plain(`${question} ${answer}`.trim())} ${points.map((id) => `See \`${id}\`.`).join(' ')}`.trim(),
  );
  const measured = practice.map(
    (each) => `- ${plain(`${each.system} (${each.description}): ${describePractice(each)}`)}.`,
  );
  const paragraphs = [
    `# ${plain(question)}`,
    '## Section',
    links
      .map(({ section, url }) => `- [${plain(section)}](${url})${edition ? ` (POSIX.1-${edition})` : ''}`)
      .join('\n'),
    '## Problem',
    plain(problem ?? `The behaviour is ${kind}. ${question}`),
    related.join('\n'),
    '## Witness',
    noWitness === undefined ? '' : `There is none. ${plain(noWitness)}`,
    ...options.flatMap(witnessSection),
    plain(describeBounds(report)),
    '## Existing practice',
    measured.join('\n') || 'No system has been measured.',
    '## Desired action',
    desiredAction(report),
  ];
  return paragraphs.filter((paragraph) => paragraph !== '').join('\n\n');
}
