// The source's text area, with colours, line numbers and the compiler's errors.
import { byId, element, fill } from './dom.js';

const TOKEN = /\(\*|\*\)|[A-Za-z_][\w']*|\d+\.?\d*(?:[eE][+-]?\d+)?|./gsu;
const KEYWORDS = new Set(('and do done else end every fby fun if in init last let match node open pre present proba '
  + 'rec reset then type where with').split(' '));
const RANDOM = new Set(['sample', 'observe', 'factor', 'value']);

const area = byId('source');

function kindOf(token) {
  if (KEYWORDS.has(token)) return 'keyword';
  if (RANDOM.has(token)) return 'random';
  return /^\d/.test(token) ? 'numeral' : '';
}

function paint(faults) {
  let commentDepth = 0;
  fill(byId('painted'), area.value.split('\n').map((text, index) => {
    const here = faults.filter(fault => fault.line === index + 1);
    const runs = [];
    for (const { 0: token, index: start } of text.matchAll(TOKEN)) {
      if (token === '(*') commentDepth++;
      let className = commentDepth > 0 ? 'comment' : kindOf(token);
      if (token === '*)' && commentDepth > 0) commentDepth--;
      if (here.some(({ column }) => column > start && column <= start + token.length)) className += ' at-fault';
      if (runs.at(-1)?.className === className) runs.at(-1).text += token;
      else runs.push({ className, text: token });
    }
    return element('div', { className: here.length ? 'line faulty' : 'line' },
      runs.map(run => element('span', { className: run.className }, run.text)));
  }));
}

function goTo({ line, column = 1 }) {
  const offset = area.value.split('\n').slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, column - 1);
  area.focus();
  area.setSelectionRange(offset, offset);
}

export const source = () => area.value;

export function setSource(text) {
  area.value = text;
  showFaults([]);
}

/** Each fault has a message, and may have a line and a column. */
export function showFaults(faults) {
  paint(faults);
  fill(byId('diagnostics'), faults.map(fault => element(
    'button',
    { type: 'button', className: 'message error', onclick: () => goTo({ ...fault, line: fault.line ?? 1 }) },
    fault.line ? element('b', {}, `Line ${fault.line}: `) : null,
    fault.message)));
}

export function onEdit(listener) {
  area.addEventListener('input', () => {
    paint([]);
    listener();
  });
}
