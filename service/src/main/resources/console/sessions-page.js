// The list of sessions, which keeps itself up to date.
import { call, query } from './api.js';
import { byId, element, fill, formatCount, formatNumber, message, pause } from './dom.js';

const REFRESH_MS = 2000;

const rows = byId('session-rows');
/** The id after which each page so far begins. */
let starts = [''];

function showRows(sessions) {
  // A row that stays is changed in place, so that its link keeps the keyboard's focus.
  const ids = sessions.map(session => session.id);
  if (ids.join() !== [...rows.children].map(row => row.cells[0].textContent).join()) {
    const focused = rows.contains(document.activeElement) && document.activeElement.textContent;
    fill(rows, ids.map(id => element('tr', {},
      element('td', { className: 'code' }, element('a', { href: `#/sessions/${id}` }, id)),
      ['', 'number', '', '', 'number'].map(className => element('td', { className })))));
    rows.children[ids.indexOf(focused)]?.querySelector('a').focus();
  }
  sessions.forEach((session, i) => [
    session.model,
    formatCount(session.step),
    session.method,
    session.durable ? 'on disk' : 'in memory',
    formatNumber(session.total_log_likelihood),
  ].forEach((text, column) => fill(rows.children[i].cells[column + 1], text)));
}

function showDamaged(damaged) {
  const list = byId('damaged-sessions');
  const notices = damaged.map(({ id, message: text }) =>
    message('error', [element('a', { href: `#/sessions/${id}` }, id), `: ${text}`]));
  // As with the rows, a link that stays keeps the keyboard's focus.
  if (notices.map(notice => notice.textContent).join('') !== list.textContent) fill(list, notices);
}

async function refresh() {
  const after = starts.at(-1);
  try {
    const { sessions, next, damaged = [] } = await call('GET', `/v1/sessions${query([['after', after]])}`);
    if (after !== starts.at(-1) || byId('sessions').hidden) return;
    fill(byId('page-problem'));
    showRows(sessions);
    showDamaged(damaged);
    byId('no-sessions').hidden = sessions.length + damaged.length > 0 || starts.length > 1;
    Object.assign(byId('earlier'), { hidden: starts.length === 1, onclick: () => turnTo(starts.slice(0, -1)) });
    Object.assign(byId('later'), { hidden: next === null, onclick: () => turnTo([...starts, next]) });
  } catch (problem) {
    fill(byId('page-problem'), message('error', problem.message));
  }
}

function turnTo(pages) {
  starts = pages;
  byId('earlier').onclick = byId('later').onclick = null;
  refresh();
}

export async function showSessions(name, signal) {
  while (!signal.aborted) {
    if (!document.hidden) await refresh();
    await pause(REFRESH_MS);
  }
}
