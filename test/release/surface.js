// Lists every name that a user's program, model or script may depend on, as this build has them.
const { join } = require('node:path');
const ts = require('typescript');
const { cli, root } = require('../support/cli');

const load = (module) => require(join(root, 'dist', module));
const idsOf = (items) => items.map(({ id }) => id);

/** A help text's entries under one heading, each on one line. */
function entriesOf(help, heading) {
  const [, section = ''] = new RegExp(`^${heading}:\\n([^]*?)(?:\\n\\n|$(?![^]))`, 'm').exec(help) ?? [];
  return section
    .replace(/\n {3,}/g, ' ')
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);
}

/** Such as `check --depth <>` and `check --depth quick`. What an argument is called does not matter. */
function flagsIn(command, help) {
  return entriesOf(help, 'Options').flatMap((entry) => {
    const [, short, flag, value] = /^(?:(-\w), )?(--[\w-]+)( <)?/.exec(entry);
    const [, choices = ''] = /\(choices: ((?:"[^"]*"(?:, )?)+)/.exec(entry) ?? [];
    const values = choices.match(/[\w-]+/g) ?? [];
    const forms = [short, value ? `${flag} <>` : flag, ...values.map((choice) => `${flag} ${choice}`)];
    return forms.filter(Boolean).map((form) => `${command} ${form}`);
  });
}

async function commandLine() {
  const { out: help } = await cli('--help');
  const commands = entriesOf(help, 'Commands').map((entry) => entry.split(' ')[0]);
  const flags = flagsIn('exitspec', help);
  for (const command of commands.filter((name) => name !== 'help'))
    flags.push(...flagsIn(command, (await cli(command, '--help')).out));
  return { commands, flags };
}

/** The exports, and the members of each exported type, such as `Model.extends`. */
function api() {
  const entry = join(root, 'dist/index.d.ts');
  const program = ts.createProgram([entry], { types: [], lib: ['lib.es5.d.ts'], strict: true });
  const checker = program.getTypeChecker();
  const types = checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)))
    .map((symbol) => [
      symbol.name,
      symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol,
    ])
    .filter(([, symbol]) => symbol.flags & ts.SymbolFlags.Type);
  const membersOf = ([name, symbol]) => {
    const type = checker.getDeclaredTypeOfSymbol(symbol);
    const members = (type.isUnion() ? type.types : [type]).flatMap((each) => each.getProperties());
    // The compiler numbers a key that is a symbol, and the number changes from build to build.
    return members.filter(({ name }) => !name.startsWith('__@')).map((member) => `${name}.${member.name}`);
  };
  return {
    exports: Object.keys(load('index')),
    types: types.map(([name]) => name),
    members: types.filter(([name]) => name !== 'Rules').flatMap(membersOf),
    rules: Object.keys(load('spec/variant/rules').standardRules),
  };
}

/** Such as `processes.status.kind enum` and `processes.status.kind = exited`. */
function fieldsIn(path, fields) {
  return Object.entries(fields).flatMap(([name, field]) => [
    `${path}.${name} ${field.kind}`,
    ...(field.values ?? []).map((value) => `${path}.${name} = ${value}`),
    ...fieldsIn(`${path}.${name}`, field.fields ?? {}),
  ]);
}

function ids() {
  const vocabulary = load('spec/vocabulary');
  const { profiles } = load('spec/profiles');
  const withFlags = (table) =>
    Object.entries(table).flatMap(([name, { flags = [] }]) => [
      name,
      ...flags.map((flag) => `${name} ${flag}`),
    ]);
  return {
    clauses: Object.keys(load('spec/clauses').clauses),
    openPoints: Object.entries(load('spec/open-points').openPoints).flatMap(([id, { number, options }]) => [
      ...(number === undefined ? [] : [`${id} #${number}`]),
      ...Object.keys(options).map((option) => `${id}=${option}`),
    ]),
    properties: idsOf(load('properties').standardProperties),
    faults: idsOf(load('spec/faults').faults),
    scenarios: idsOf(load('model/semantics/scenarios/standard').standardScenarios),
    profiles: profiles.map(({ name }) => name),
    deviations: idsOf(profiles.flatMap(({ deviations = [] }) => deviations)),
    teardownSteps: load('spec/consequences/steps').consequenceNames,
    calls: withFlags(vocabulary.calls),
    observations: withFlags(vocabulary.observations),
    internalSteps: withFlags(vocabulary.internalSteps),
    signals: vocabulary.signals,
    editions: vocabulary.editions,
    optionGroups: vocabulary.optionGroups,
    targets: load('conformance/targets').targetNames,
    state: Object.entries(load('spec/state').tables).flatMap(([table, fields]) => fieldsIn(table, fields)),
  };
}

async function surface() {
  const lists = Object.entries({ ...(await commandLine()), ...api(), ...ids() });
  return Object.fromEntries(lists.map(([kind, names]) => [kind, [...new Set(names)].sort()]));
}

module.exports = { surface };
