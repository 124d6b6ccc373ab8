// Shows the page that the address names: #/models/NAME, #/sessions or #/sessions/ID.
import { byId, fill, message } from './dom.js';
import { showModels } from './models-page.js';
import { showSession } from './session-page.js';
import { showSessions } from './sessions-page.js';

let visit = new AbortController();

async function route() {
  visit.abort();
  const { signal } = (visit = new AbortController());
  const [, page, name] = location.hash.split('/');
  const [section, show] = page !== 'sessions' ? ['models', showModels]
    : name ? ['session', showSession] : ['sessions', showSessions];
  for (const other of document.querySelectorAll('main > section')) other.hidden = other.id !== section;
  byId('to-models').ariaCurrent = section === 'models' ? 'page' : null;
  byId('to-sessions').ariaCurrent = section === 'models' ? null : 'page';
  fill(byId('page-problem'));
  try {
    await show(name && decodeURIComponent(name), signal);
  } catch (problem) {
    if (!signal.aborted) fill(byId('page-problem'), message('error', problem.message));
  }
}

addEventListener('hashchange', route);
route();
