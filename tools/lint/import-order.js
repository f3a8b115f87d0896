// An ESLint rule: at every depth, imports follow the order of folders that eslint.config.js declares.
const { existsSync } = require('node:fs');
const { dirname, join, relative, resolve, sep } = require('node:path');

const ownFiles = '.';

/** The path from the root, with slashes, and without the extension. */
const nameOf = (root, path) =>
  relative(root, path)
    .replaceAll(sep, '/')
    .replace(/\.[jt]s$/, '');

/** For `a/b/file`: `a` in the root, `b` in `a`, and the own files of `a/b`. */
function placesOf(name) {
  const folders = name.split('/').slice(0, -1);
  return [...folders, ownFiles].map((part, depth) => ({
    folder: folders.slice(0, depth).join('/') || '.',
    part,
  }));
}

/** The file that a relative import names. A folder stands for its index. */
function importedFile(importer, specifier) {
  const path = resolve(dirname(importer), specifier);
  return !existsSync(`${path}.ts`) && existsSync(join(path, 'index.ts')) ? join(path, 'index.ts') : path;
}

const isTypeOnly = (node) =>
  node.type === 'TSImportType' || node.importKind === 'type' || node.exportKind === 'type';

const isWithin = (name, folder) => name.startsWith(`${folder}/`);

function create(context) {
  const [{ root, order, typesUpwards, internal }] = context.options;
  const importer = nameOf(root, context.filename);
  const places = placesOf(importer);
  const rankOf = ({ folder, part }) => (order[folder] ?? [ownFiles]).indexOf(part);

  function checkImport(node, source) {
    if (typeof source?.value !== 'string' || !source.value.startsWith('.')) return;
    const imported = nameOf(root, importedFile(context.filename, source.value));
    if (internal.includes(imported) && !isWithin(importer, dirname(imported)))
      return context.report({ node, messageId: 'internal', data: { imported, folder: dirname(imported) } });
    const isExcepted = ({ from, to }) => isWithin(importer, from) && isWithin(imported, to);
    if (isTypeOnly(node) && typesUpwards.some(isExcepted)) return;

    // The order that counts is that of the deepest folder which holds both files.
    const theirs = placesOf(imported);
    const depth = places.findIndex(({ part }, at) => part !== theirs[at].part);
    if (depth < 0) return;
    const [own, other] = [places[depth], theirs[depth]];
    if (rankOf(other) >= 0 && rankOf(other) < rankOf(own)) return;
    const parts = (order[own.folder] ?? [ownFiles]).map((part) =>
      part === ownFiles ? 'its own files' : part,
    );
    context.report({ node, messageId: 'upwards', data: { folder: own.folder, order: parts.join(' < ') } });
  }

  return {
    Program(node) {
      const unlisted = places.find((place) => rankOf(place) < 0);
      if (unlisted !== undefined) context.report({ node, messageId: 'unlisted', data: unlisted });
    },
    'ImportDeclaration, ExportNamedDeclaration, ExportAllDeclaration, ImportExpression, TSImportType': (
      node,
    ) => checkImport(node, node.source),
    // A module that is loaded late, by a function from createRequire.
    'CallExpression[callee.name=/^(load|require)$/]': (node) => checkImport(node, node.arguments[0]),
  };
}

module.exports = {
  meta: {
    type: 'problem',
    schema: [{ type: 'object' }],
    messages: {
      upwards: 'In {{folder}}/, a part may import only those before it: {{order}}.',
      unlisted: 'Give "{{part}}" a place in the order of "{{folder}}", in eslint.config.js.',
      internal: '{{imported}} is internal to {{folder}}/.',
    },
  },
  create,
};
