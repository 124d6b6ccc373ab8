// One session, watched while any client feeds it.
import { call, openSocket, parse, sessionPath } from './api.js';
import { asText, byId, confirmed, element, fill, message, pause } from './dom.js';
import { showState } from './graph.js';
import { showPlan } from './plan.js';
import { Results } from './results.js';

const REFRESH_MS = 1000;
const SETTINGS = ['model', 'entry', 'params', 'method', 'fallback', 'particles', 'seed', 'quantiles', 'predictions',
  'durable', 'epoch', 'total_log_likelihood'];

function showConnection(tone, text) {
  const node = byId('connection');
  if (node.textContent !== text) Object.assign(node, { className: `badge ${tone}`, textContent: text });
}

function showSettings(session) {
  const drawn = session.sampled.map(({ name, line, reason }) => [`not exact: ${name}`, `line ${line}: ${reason}`]);
  fill(byId('session-settings'), [...SETTINGS.map(name => [name.replaceAll('_', ' '), asText(session[name])]), ...drawn]
    .flatMap(([name, value]) => [element('dt', {}, name), element('dd', {}, value)]));
}

/** The plots of one epoch of a session, and the socket that feeds them. */
class Watch {
  #socket = null;
  #step = 0;

  constructor(session, model) {
    this.session = session;
    this.results = new Results(byId('session-results'), session, model);
    showPlan(byId('session-plan'), model.plan);
  }

  /** A step that goes back, or another epoch or model, means that the plots show a past that is gone. */
  follows(session) {
    return !this.wentBack && ['epoch', 'model', 'seed'].every(key => asText(session[key]) === asText(this.session[key]));
  }

  connect() {
    if (this.#socket) return;
    this.#socket = Object.assign(openSocket(`${sessionPath(this.session.id)}/watch`), {
      onopen: () => showConnection('good', 'watching'),
      onclose: () => {
        this.#socket = null;
        showConnection('warning', 'reconnecting');
      },
      onmessage: ({ data }) => {
        const posterior = parse(data);
        if (posterior.step < this.#step) this.wentBack = true;
        if (posterior.step <= this.#step || this.wentBack) return;
        this.#step = posterior.step;
        this.results.add(posterior);
      },
    });
  }

  close() {
    if (this.#socket) Object.assign(this.#socket, { onopen: null, onclose: null, onmessage: null }).close();
    this.results.close();
  }
}

function offerActions(id) {
  const act = (question, action, request) => async () => {
    if (await confirmed(question, action)) {
      await request().catch(problem => fill(byId('page-problem'), message('error', problem.message)));
    }
  };
  byId('reset').onclick = act(`Take ${id} back to step 0? What it has learnt will be lost.`, 'Reset',
    () => call('POST', `${sessionPath(id)}/reset`));
  byId('delete').onclick = act(`Delete ${id}? This cannot be undone.`, 'Delete', async () => {
    await call('DELETE', sessionPath(id));
    location.hash = '#/sessions';
  });
}

export async function showSession(id, signal) {
  const path = sessionPath(id);
  let watch = null;
  let shownStep = null;
  signal.addEventListener('abort', () => watch?.close());
  const get = async suffix => {
    const answer = await call('GET', path + suffix);
    signal.throwIfAborted();
    return answer;
  };

  async function refresh() {
    const session = await get('');
    if (!watch?.follows(session) || session.step < shownStep) {
      const model = await get('/model');
      watch?.close();
      watch = new Watch(session, model);
      shownStep = null;
    }
    watch.connect();
    if (session.step === shownStep) return;
    showSettings(session);
    showState(byId('state'), await get('/state'));
    shownStep = session.step;
    await watch.results.forecastIfCheap();
  }

  fill(byId('session-id'), id);
  ['state', 'session-plan', 'session-settings', 'session-messages'].forEach(part => fill(byId(part)));
  showConnection('', 'connecting');
  offerActions(id);
  while (!signal.aborted) {
    try {
      await refresh();
      fill(byId('session-messages'));
    } catch (problem) {
      if (signal.aborted) return;
      fill(byId('session-messages'), message('error', problem.message));
      if (problem.code === 'unknown_session') {
        showConnection('error', 'gone');
        return;
      }
    }
    await pause(REFRESH_MS);
  }
}
