/** Mistakes made mechanically from the rules, by which the checker and the suite are measured. */
import { createHash } from 'node:crypto';
import type { Model } from '../../model/semantics/model';
import type { Rules } from '../../spec/variant/rules';
import { facts, past, type Fact } from './facts';
import type { Site } from './instrument';
import type { Kind } from './operators';
import { isInRules, rulesUnder, sites, type Switch } from './switch';

export interface Mutant {
  readonly id: string;
  readonly kind: Kind;
  readonly file: string;
  readonly line: number;
  readonly description: string;
  /** Its place in `sites`. */
  readonly site: number;
  /** A conditional mutant acts only while this fact holds of this one of its site's subjects. */
  readonly condition?: { readonly fact: Fact; readonly subject: number };
  /** It is in the fifth that nothing may be selected or tuned by. */
  readonly heldOut: boolean;
  model(): Model;
}

/** From 0 to 1, and the same for an ID whatever other mutants there are. */
export function lot(seed: string, id: string): number {
  return createHash('sha256').update(`${seed} ${id}`).digest().readUInt32BE() / 2 ** 32;
}

function remembering(own: Partial<Rules>, wanted: readonly Fact[]): Pick<Model, 'state' | 'rules'> {
  const hooks = wanted.flatMap(({ remember }) => remember ?? []);
  if (hooks.length === 0) return { rules: own };
  return {
    state: [past],
    rules: (inherited) =>
      hooks.reduce((rules, hook) => ({ ...rules, ...hook({ ...inherited, ...rules }) }), own),
  };
}

function mutantAt(site: Site, number: number, condition?: Mutant['condition']): Mutant {
  const subject = condition && site.subjects[condition.subject];
  const id = condition ? `${site.id}-if-${subject!.replace('.', '-')}-${condition.fact.id}` : site.id;
  const decide: Switch = (world, asked, first, second) => {
    if (asked !== number || condition === undefined) return asked === number;
    const process = condition.subject === 0 ? first : second;
    return Boolean(process) && condition.fact.holds(process!, world);
  };
  return {
    id,
    kind: site.kind,
    file: site.file,
    line: site.line,
    description: site.description + (condition ? `, if \`${subject}\` ${condition.fact.description}` : ''),
    site: number,
    condition,
    heldOut: lot('held out', id) < 1 / 5,
    model: () => ({ name: id, ...remembering(rulesUnder(decide, site), condition ? [condition.fact] : []) }),
  };
}

/** Parts of termination that live in spec/calls/, because exec or another call uses them too. */
const sharedWithCalls = ['abandonRead', 'dropUnnamedSemaphore', 'isCancelled', 'stillOpen', 'terminalOf'];

function isAroundTermination({ file, within }: Site): boolean {
  return file.startsWith('spec/consequences/') || sharedWithCalls.includes(within.split('#')[1]);
}

/** Every site with every fact would be tens of thousands, so a seeded share is taken: a larger one around termination. */
function conditionalAt(site: Site, number: number): Mutant[] {
  const share = isAroundTermination(site) ? 1 / 6 : 1 / 18;
  return site.subjects.flatMap((name, subject) =>
    facts
      .filter((fact) => lot('conditional', `${site.id} ${name} ${fact.id}`) < share)
      .map((fact) => mutantAt(site, number, { fact, subject })),
  );
}

export const mutants: readonly Mutant[] = sites.flatMap((site, number) =>
  isInRules(site) ? [mutantAt(site, number), ...conditionalAt(site, number)] : [],
);

/**
 * Notes which sites a run reaches, and under which facts. Run `model`, which does what the specification does.
 * It replaces every rule, so for speed lay it over a profile with `new Variant`, and not under the guard.
 */
export class Reach {
  readonly model: Model;
  private readonly reached = new Uint8Array(sites.length);
  /** For each site and subject, a bit for each fact. */
  private readonly held = new Int32Array(sites.length * 2);

  constructor() {
    const note: Switch = (world, site, first, second) => {
      this.reached[site] = 1;
      for (let at = 0; at < facts.length && (first || second); at++) {
        if (first && facts[at].holds(first, world)) this.held[site * 2] |= 1 << at;
        if (second && facts[at].holds(second, world)) this.held[site * 2 + 1] |= 1 << at;
      }
      return false;
    };
    this.model = { name: 'reach', ...remembering(rulesUnder(note), facts) };
  }

  /** A mutant that a run did not reach does just what the specification does in it. */
  has({ site, condition }: Mutant): boolean {
    return condition
      ? this.factsAt(site, condition.subject).includes(condition.fact)
      : this.reached[site] === 1;
  }

  /** The facts that held, at some time, of this subject of this site. */
  factsAt(site: number, subject: number): Fact[] {
    return facts.filter((_, at) => this.held[site * 2 + subject] & (1 << at));
  }

  clear(): void {
    this.reached.fill(0);
    this.held.fill(0);
  }
}
