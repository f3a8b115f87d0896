/** Draws a frame: the process tree inside its groups and sessions. */
import { rowsOf, treeOf } from '../../counterexamples/process-tree';
import type { Snapshot } from '../../spec/declare/snapshot';
import { resourceKinds } from '../../spec/vocabulary';
import type { Frame } from './frames';
import { layoutOf, sizes, type Box, type Layout, type ProcessBox } from './layout';
import { markup, type Markup } from './markup';

const rectangle = ({ x, y, width, height }: Box, radius: number): Markup =>
  markup`<rect x="${x}" y="${y}" width="${width}" height="${height}" rx="${radius}"/>`;

/** Arrows run on the right, clear of the labels. A box's outgoing arrow is offset from its incoming one. */
function arrow(parent: Box & { lane: number }, child: Box): Markup {
  const [fromX, fromY] = [parent.x + parent.width - 32, parent.y + parent.height];
  const [toX, toY] = [child.x + child.width - 10, child.y - 6];
  return markup`<path class="edge" d="M${fromX} ${fromY}V${parent.lane}H${toX}V${toY}"/>
    <path class="head" d="M${toX - 4} ${toY - 1}h8l-4 7z"/>`;
}

function processShape(process: ProcessBox): Markup {
  const { name, life, notes, signals, x, y, width } = process;
  const below = y + sizes.heading + notes.length * sizes.line;
  return markup`<g class="process ${life}" data-process="${name}">${rectangle(process, life === 'stopped' ? 0 : 8)}
    <text class="name" x="${x + 10}" y="${y + 22}">${name.length > 7 ? `${name.slice(0, 6)}…` : name}</text>
    <text class="life" x="${x + width - 10}" y="${y + 22}">${life === 'dying' ? 'terminating' : life}</text>
    ${notes.map((note, at) => markup`<text x="${x + 10}" y="${y + sizes.heading + 9 + at * sizes.line}">${note}</text>`)}
    ${signals.map((signal, at) => {
      const pill = {
        x: x + 6,
        y: below - 3 + at * (sizes.line + 4),
        width: width - 12,
        height: sizes.line + 1,
      };
      return markup`<g class="signal">${rectangle(pill, 9)}<text x="${x + 14}" y="${pill.y + 14}">→ ${signal}</text></g>`;
    })}</g>`;
}

function groupShape(group: Layout['groups'][number]): Markup {
  const { name, orphaned, foreground, x, y, height } = group;
  return markup`<g class="group ${orphaned && 'orphaned'} ${foreground && 'foreground'}">${rectangle(group, 10)}
    <text x="${x + 12}" y="${y + 18}">group ${name}${orphaned && markup`<tspan class="mark"> · orphaned</tspan>`}</text>
    ${foreground && markup`<text class="mark" x="${x + 12}" y="${y + height - 8}">foreground</text>`}</g>`;
}

/** Locks, semaphores and the like, each with those who hold it. */
function resources({ snapshot }: Frame): Markup[] {
  return resourceKinds.flatMap((kind) =>
    rowsOf(snapshot, kind).flatMap(([name, fields]) => {
      if (kind === 'terminals') return [];
      const holders = rowsOf(snapshot, 'processes').filter(
        ([, process]) => (process[kind] as Snapshot)?.[name],
      );
      const facts = Object.entries(fields).map(([field, value]) =>
        value === true ? field : `${field} ${value}`,
      );
      if (holders.length > 0) facts.push(`held by ${holders.map(([holder]) => holder).join(' ')}`);
      return markup`<li><b>${name}</b> ${facts.join(', ')}</li>`;
    }),
  );
}

export function pictureOf(frame: Frame): Markup {
  const { width, height, sessions, groups, processes } = layoutOf(frame);
  const init = { x: width / 2 - 32, y: 2, width: 64, height: 30, lane: 46 };
  const edges = processes.map((child) => {
    const parent = child.parent === 'init' ? init : processes.find(({ name }) => name === child.parent);
    return parent && arrow(parent, child);
  });
  return markup`<div class="drawing"><svg role="img" aria-label="${treeOf(frame.snapshot).join('\n')}"
      viewBox="0 0 ${width} ${height}" width="${width}" style="--least:${Math.round(width * 0.7)}px">
    ${sessions.map(
      (session) => markup`<g class="session">${rectangle(session, 12)}
        <text x="${session.x + 12}" y="${session.y + 18}">session ${session.name}${
          session.terminal && markup`<tspan class="mark"> · terminal ${session.terminal}</tspan>`
        }</text></g>`,
    )}
    ${groups.map(groupShape)}
    ${edges}
    <g class="process running">${rectangle(init, 8)}<text class="name" x="${init.x + 18}" y="22">init</text></g>
    ${processes.map(processShape)}
  </svg></div><ul class="resources">${resources(frame)}</ul>`;
}
