/** The clauses and the properties, with the verdicts of a check. */
import type { PropertyResult } from '../../model/check/report';
import { propertiesOf } from '../../model/semantics/model';
import { clauseIds, clauses, type ClauseId } from '../../spec/clauses';
import { counted } from '../phrases';
import { badge, markup, type Markup } from '../player/markup';
import { folded, linkTo, listing, table, viewOf, type Playlist, type Review } from './review';

function verdictBadge(result: PropertyResult | undefined): Markup {
  if (result === undefined) return badge('neutral', 'not checked');
  const { verdict, passes } = result;
  if (verdict === 'fails') return badge('bad', passes ? 'fails, as expected' : 'fails');
  return badge(verdict === 'holds' ? 'good' : 'unsure', verdict.replace('-', ' '));
}

const resultOf = ({ check }: Review, property: string): PropertyResult | undefined =>
  check.properties.find(({ id }) => id === property);

function clauseRow(id: ClauseId, review: Review): Markup {
  const { text, section, option, edition, rule, point } = clauses[id];
  const place = [section, option && `option ${option}`, edition && `${edition} only`].filter(Boolean);
  const checks = propertiesOf(review.variant)
    .filter((property) => property.ways === undefined && property.clauses?.includes(id))
    .map(
      (each) => markup`<div>${verdictBadge(resultOf(review, each.id))} ${linkTo('property', each.id)}</div>`,
    );
  const permission = point && markup`<div>${badge('neutral', 'permission')} ${linkTo('point', point)}</div>`;
  return markup`<tr id="clause-${id}"><th scope="row">${linkTo('clause', id)}</th>
    <td class="prose">${text}<div class="small">${place.join('; ')}</div></td><td data-label="Rule"><code>${rule}</code></td>
    <td class="tight">${review.variant.includes(clauses[id]) ? [permission, checks] : badge('neutral', 'does not apply')}</td></tr>`;
}

export function clausesSection(review: Review): Markup {
  const rows = clauseIds.map((id) => clauseRow(id, review));
  return markup`<section id="clauses"><h2>Clauses</h2>
    <p>What the standard says, paraphrased. A <b>rule</b> carries the clause out in the specification. The
    <b>properties</b> state it a second time, and are checked against the rules.</p>
    ${folded(`All ${rows.length} clauses`, table('Clauses', ['Clause', 'Says', 'Rule', `Properties, under ${viewOf(review).label}${review.recipe.model ? ' with the model' : ''}`], rows))}
  </section>`;
}

function boundsText({ check }: Review): string {
  const searches = check.searches.filter(({ kind }) => kind === 'exhaustive');
  const states = searches.reduce((sum, search) => sum + (search.states ?? 0), 0);
  const scenarios = new Set(searches.map(({ scenario }) => scenario)).size;
  const most = Math.max(0, ...searches.map(({ processes }) => processes));
  const cut = check.searches.some(({ stopped }) => stopped)
    ? ' It stopped early, so some properties are undecided.'
    : '';
  return `It searched ${states.toLocaleString('en')} states in ${counted(scenarios, 'scenario')} of up to ${counted(most, 'process', 'processes')}; "holds" means within those bounds.${cut}`;
}

export function propertiesSection(review: Review, playlist: Playlist): Markup {
  const { check, variant } = review;
  const descriptions = new Map(propertiesOf(variant).map(({ id, description }) => [id, description]));
  if (resultOf(review, 'refinement'))
    descriptions.set('refinement', 'POSIX allows every trace of the model.');
  const rows = [...descriptions].map(([id, description]) => {
    const counterexamples = check.counterexamples
      .filter(({ property }) => property === id)
      .map(({ way, message, trace }) => {
        const title = way === undefined ? id : `${id} (${way})`;
        const playable = {
          id: `property/${id}${way ? `/${way}` : ''}`,
          group: 'Counterexamples',
          title,
          trace,
        };
        const play = playlist.link({ ...playable, views: [viewOf(review)], home: `property-${id}` });
        return markup`<div class="small">${way && markup`<b>${way}</b>: `}${message}. ${play}${listing(trace.replace(/^#.*\n/gm, ''))}</div>`;
      });
    return markup`<tr id="property-${id}"><th scope="row">${linkTo('property', id)}</th>
      <td class="prose">${description}${counterexamples}</td><td>${verdictBadge(resultOf(review, id))}</td></tr>`;
  });
  const failing = check.properties.filter(({ verdict, passes }) => verdict === 'fails' && !passes);
  return markup`<section id="properties"><h2>Properties</h2>
    <p>The verdicts are those of <code>${['exitspec check', ...check.plan.flags].join(' ')}</code>, run for this page.
    ${boundsText(review)}</p>
    ${folded(markup`All ${rows.length} properties ${failing.length > 0 && badge('bad', `${failing.length} failing`)}`, table('Properties', ['Property', 'Says', 'Verdict'], rows))}
  </section>`;
}
