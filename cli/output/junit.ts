/** A check's report as JUnit XML. */
import { formatStory } from '../../counterexamples/story';
import type { CheckReport, PropertyResult } from '../../model/check/report';

/** Text stays text: markup is escaped, and what XML cannot hold at all is replaced. */
function xml(text: string): string {
  const legal = text.replace(/[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd');
  return legal.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function outcomeOf(
  report: CheckReport,
  { id, verdict, passes, premise }: PropertyResult,
): { tag: string; message: string; body?: string } | null {
  if (verdict === 'undecided')
    return {
      tag: report.verdict === 'no-verdict' ? 'error' : 'skipped',
      message: 'undecided: not every search reached its bound',
    };
  if (verdict === 'not-exercised')
    return { tag: passes ? 'skipped' : 'failure', message: `never reached: ${premise}` };
  if (passes) return null;
  const found = report.counterexamples.filter(({ property }) => property === id);
  if (found.length === 0) return { tag: 'failure', message: 'it was expected to fail, and did not' };
  return {
    tag: 'failure',
    message: found[0].message,
    body: found.map(({ story, trace }) => [...formatStory(story), '', trace].join('\n')).join('\n'),
  };
}

/** One test case for each property. */
export function junitOf(report: CheckReport): string {
  const name = xml(`exitspec ${report.plan.variant}`);
  const outcomes = report.properties.map((result) => outcomeOf(report, result));
  const total = (tag: string): number => outcomes.filter((outcome) => outcome?.tag === tag).length;
  const counts = `tests="${outcomes.length}" failures="${total('failure')}" errors="${total('error')}" time="${report.seconds.toFixed(3)}"`;
  const cases = outcomes.map((outcome, at) => {
    const start = `    <testcase classname="${name}" name="${xml(report.properties[at].id)}"`;
    if (outcome === null) return `${start}/>`;
    return `${start}>\n      <${outcome.tag} message="${xml(outcome.message)}">${xml(outcome.body ?? '')}</${outcome.tag}>\n    </testcase>`;
  });
  const bounds = report.searches.map(
    ({ scenario, kind, processes, calls, stopped }) =>
      `${scenario} (${kind}): ${processes} processes, ${calls} calls${stopped ? `, stopped (${stopped})` : ''}`,
  );
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites ${counts}>`,
    `  <testsuite name="${name}" ${counts} skipped="${total('skipped')}">`,
    ...cases,
    `    <system-out>${xml([...new Set(bounds)].join('\n'))}</system-out>`,
    '  </testsuite>',
    '</testsuites>\n',
  ].join('\n');
}
