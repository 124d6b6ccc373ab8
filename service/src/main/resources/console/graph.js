// Draws the symbolic state: each random variable below its parents, and then their laws.
import { element, fill, formatCount, formatNumber, hint } from './dom.js';

const MAX_VARIABLES = 100;
const MAX_NAME_CHARS = 18;
const CHAR_PIXELS = 7.3;
const [NODE_HEIGHT, ROW_GAP, COLUMN_GAP, MARGIN] = [40, 30, 12, 4];
const MAX_ROW_PIXELS = 500;

function svg(tag, attributes, ...children) {
  const node = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

const shorten = name => (name.length > MAX_NAME_CHARS ? `…${name.slice(1 - MAX_NAME_CHARS)}` : name);
const rounded = law => law.replace(/\d+\.\d{6,}(e[+-]?\d+)?/gi, digits => formatNumber(Number(digits)));
const familyOf = variable => shorten(variable.distribution.match(/^\w*/)[0]);

/** Rows of variables, each below all of its parents. */
function rowsOf(variables, perRow) {
  const rows = [];
  let left = variables;
  while (left.length > 0) {
    const waiting = new Set(left.map(variable => variable.name));
    const ready = left.filter(variable => !variable.parents.some(parent => waiting.has(parent)));
    const row = (ready.length > 0 ? ready : left).slice(0, perRow);
    rows.push(row);
    left = left.filter(variable => !row.includes(variable));
  }
  return rows;
}

/** An edge that skips rows bows out to the side, clear of the nodes between. */
function edge(from, to, nodeWidth) {
  const skipped = to.row - from.row - 1;
  const [top, bottom] = [from.y + NODE_HEIGHT, to.y];
  let d = `M${from.x},${top} C${from.x},${top + ROW_GAP / 2} ${to.x},${bottom - ROW_GAP / 2} ${to.x},${bottom}`;
  if (skipped > 0) {
    const side = to.row % 2 ? -1 : 1;
    const bow = side * Math.min(90, 25 + 20 * skipped);
    const [x1, x2] = [from.x + side * nodeWidth / 2, to.x + side * nodeWidth / 2];
    const [y1, y2] = [from.y + NODE_HEIGHT / 2, to.y + NODE_HEIGHT / 2];
    d = `M${x1},${y1} C${x1 + bow},${y1} ${x2 + bow},${y2} ${x2},${y2}`;
  }
  return svg('path', { class: 'edge', d, 'marker-end': 'url(#arrow)' });
}

function graphOf(variables, room) {
  const longest = Math.max(...variables.flatMap(variable => [shorten(variable.name).length, familyOf(variable).length]));
  const nodeWidth = 20 + CHAR_PIXELS * longest;
  const pitch = nodeWidth + COLUMN_GAP;
  const width = Math.max(pitch, Math.min(room, MAX_ROW_PIXELS));
  const rows = rowsOf(variables, Math.floor(width / pitch));
  const places = new Map(rows.flatMap((members, row) => members.map((variable, i) => [variable.name,
    { row, x: width / 2 + (i - (members.length - 1) / 2) * pitch, y: MARGIN + row * (NODE_HEIGHT + ROW_GAP) }])));
  const height = 2 * MARGIN + rows.length * (NODE_HEIGHT + ROW_GAP) - ROW_GAP;
  return svg('svg', { class: 'graph', width, height, viewBox: `0 0 ${width} ${height}`, overflow: 'visible', role: 'img',
    'aria-label': 'The variables and their parents' },
    svg('marker', { id: 'arrow', markerWidth: 8, markerHeight: 8, refX: 8, refY: 4, orient: 'auto' },
      svg('path', { d: 'M0,0 L8,4 L0,8 z' })),
    ...variables.flatMap(({ name, parents }) => parents.filter(parent => places.has(parent))
      .map(parent => edge(places.get(parent), places.get(name), nodeWidth))),
    ...variables.map(variable => {
      const { x, y } = places.get(variable.name);
      return svg('g', {},
        svg('title', {}, `${variable.name} ~ ${variable.distribution}`),
        svg('rect', { x: x - nodeWidth / 2, y, width: nodeWidth, height: NODE_HEIGHT, rx: 8 }),
        svg('text', { x, y: y + 17 }, shorten(variable.name)),
        svg('text', { x, y: y + 32, class: 'family' }, familyOf(variable)));
    }));
}

export function showState(root, { step, variables }) {
  if (variables.length === 0) {
    fill(root, hint(step === 0 ? 'There is no state before the first tick.' : 'No variable is symbolic now.'));
    return;
  }
  const shown = variables.slice(0, MAX_VARIABLES);
  const cut = shown.length < variables.length
    ? ` These are the first ${shown.length} of ${formatCount(variables.length)}.` : '';
  fill(root,
    hint(`The heaviest particle at step ${formatCount(step)}. An arrow runs from a parent to its child.${cut}`),
    element('div', { className: 'scroll' }, graphOf(shown, root.clientWidth)),
    element('table', { className: 'laws' }, element('tbody', {}, shown.map(({ name, distribution }) =>
      element('tr', {}, element('td', {}, name), element('td', { title: distribution }, rounded(distribution)))))));
}
