/**
 * Writes a lowered function as JavaScript that can be entered again at any call where it paused. Its calls are
 * numbered in the order of the text. While `resumeAt` holds such a number, the function skips all that comes
 * before that call, and takes its variables from the saved frame. At the call it sets `resumeAt` to 0, and from
 * there on it runs as usual.
 */
import { stackName, type Site } from './call-stack';
import type { Block, Call, Local, Loop, Lowered, Statement, Switch } from './form';
import { liveAtCalls } from './liveness';
import { prefix } from './source';

const activation = `${prefix}activation`;
const resumeAt = `${prefix}resumeAt`;

/** Gives the function's body, and adds its calls to `sites`. */
export function print({ body, temporaries, functions }: Lowered, name: string, sites: Site[]): string {
  const live = liveAtCalls(body);
  const slots: Local[] = [];
  const slotOf = (local: Local): number =>
    slots.includes(local) ? slots.indexOf(local) : slots.push(local) - 1;
  const restored = (local: Local, otherwise: string): string =>
    `${local.name}=${resumeAt}?${activation}.saved[${slotOf(local)}]:(${otherwise})`;

  function call(statement: Call): string {
    const { line, result, callee, receiver, args, repeatsArgs, visible } = statement;
    const needed = [...visible, ...temporaries].filter((local) => live.get(statement)!.has(local));
    const saved = needed.filter((local) => !functions.has(local));
    const names = saved.map((local) => local.name);
    const site = sites.push({ line, slots: saved.map(slotOf), names });
    // The variables are read only at the pause, since a closure that the callee runs may change them until then.
    const remade = needed.filter((local) => functions.has(local));
    const checks = remade.map((local) => `${stackName}.checkRemade(${local.name},${line}),`).join('');
    const given = `${resumeAt}?(${resumeAt}=0,[${repeatsArgs ? args.text : ''}]):[${args.text}]`;
    return `${result.name}=${stackName}.call(${activation},${site},()=>(${checks}[${names}]),${callee.text},${receiver.text},${given});`;
  }

  function loop({ labels, copied, update, body }: Loop): string {
    // `for (let i = i; …)` would read the new `i`, so the first values go by way of other names.
    const outer = copied.map(({ name }) => `const ${prefix}${name}=${name};`).join('');
    const inner = copied.length > 0 ? `let ${copied.map(({ name }) => `${name}=${prefix}${name}`)}` : '';
    return `${outer}${labelled(labels)}for(${inner};;${update?.code.text ?? ''}){${block(body)}}`;
  }

  function switchOf({ choice, cases }: Switch): string {
    let resumed = '';
    const texts = cases.map((each, at) => {
      const text = `case ${at}:${block(each)}`;
      resumed += `${resumeAt}<=${sites.length}?${at}:`;
      return text;
    });
    return `switch(${resumeAt}?(${resumed}-1):(${choice.text})){${texts.join('\n')}}`;
  }

  function statement(each: Statement): string {
    switch (each.kind) {
      case 'run':
        return each.code.text;
      case 'declare':
        return `let ${restored(each.local, each.value.text)};`;
      case 'define':
        return each.text;
      case 'call':
        return call(each);
      case 'if': {
        const then = block(each.then);
        const test = `${resumeAt}?${resumeAt}<=${sites.length}:(${each.test.text})`;
        return `if(${test}){${then}}else{${block(each.otherwise)}}`;
      }
      case 'block':
        return `${labelled(each.labels)}{${block(each.body)}}`;
      case 'loop':
        return loop(each);
      case 'switch':
        return switchOf(each);
    }
  }

  function block(statements: Block): string {
    const printed = statements.map((each) => ({ each, text: statement(each), lastSite: sites.length }));
    // Declarations always run, and after the block's last call there is nothing left to skip.
    const texts = printed.map(({ each, text, lastSite }) =>
      each.kind === 'declare' || each.kind === 'define' || lastSite === sites.length
        ? text
        : `if(${resumeAt}<=${lastSite}){${text}}`,
    );
    return texts.join('\n');
  }

  const firstSite = sites.length + 1;
  const text = block(body);
  const open = `${stackName}.open(${JSON.stringify(name)},${firstSite},${sites.length})`;
  const variables = [
    `${resumeAt}=${activation}.resumeAt`,
    ...temporaries.map((each) => restored(each, 'void 0')),
  ];
  return `{const ${activation}=${open};let ${variables};${text}}`;
}

const labelled = (labels: readonly string[]): string => labels.map((label) => `${label}:`).join('');
