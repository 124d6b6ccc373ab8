// A session's posteriors as figures and plots, with its forecast and the downloads.
import { Charts } from './charts.js';
import { asText, badge, element, fill, formatCount, formatNumber, hint, message } from './dom.js';
import { download, toCsv, toJsonLines } from './download.js';
import { Forecast } from './forecast.js';
import { History } from './history.js';

/** A watched stream never ends, so only this many of its steps are kept. */
const WATCHED_STEPS = 2000;
const MIN_WATCHED_SPAN = 20;
/** While ticks flow, forecasts and drawing each rest for this many times as long as they took. */
const REST_FACTOR = 3;

const figure = (name, label, value) =>
  element('span', { className: `figure-${name}` }, hint(label), ' ', element('b', {}, value));

export class Results {
  #root;
  #session;
  #total;
  #history;
  #charts;
  #forecast;
  #figures = element('div', { className: 'figures' });
  #warnings = element('div', { className: 'stack' });
  #downloads;
  #latestInputs = new Map();
  #warned = new Map();
  #logLikelihood = 0;
  #frame = 0;
  #drawAfter = 0;
  #forecastAfter = 0;
  #forecasts = 0;
  #closed = false;

  /** The total is the number of ticks to come, or undefined for a session that another client feeds. */
  constructor(root, session, signature, total) {
    this.#root = root;
    this.#session = session;
    this.#total = total;
    this.#history = new History(signature, session.quantiles);
    this.#charts = new Charts(this.#history);
    // A forecast takes the session's turn, so a watcher gets none until the user asks.
    const horizon = total ? Math.min(30, Math.ceil(total / 10)) : 0;
    this.#forecast = new Forecast(session.id, signature.inputs, horizon, () => this.forecast());
    const saver = (label, extension, format) => element('button', {
      type: 'button',
      className: `small download-${extension}`,
      disabled: true,
      onclick: () => download(`${session.model}-results.${extension}`, format(this.#history.posteriors, session.quantiles)),
    }, label);
    this.#downloads = [saver('Save CSV', 'csv', toCsv), saver('JSON Lines', 'jsonl', toJsonLines)];
    const state = total && element('a', { href: `#/sessions/${session.id}` }, 'Symbolic state');
    this.#forecast.node.append(element('span', { className: 'row push' }, state, this.#downloads));
    fill(root, element('div', { className: 'stack' },
      element('div', { className: 'card' }, this.#figures, this.#forecast.node), this.#warnings, this.#charts.node));
    fill(this.#figures, hint('Waiting for the first tick.'));
  }

  add(posterior, inputs = {}) {
    this.#history.add(posterior, inputs);
    const surplus = this.#history.steps.length - WATCHED_STEPS;
    if (!this.#total && surplus > 0) this.#history.dropOldest(surplus);
    for (const [name, value] of Object.entries(inputs)) if (value !== null) this.#latestInputs.set(name, value);
    for (const warning of posterior.warnings ?? []) {
      const first = this.#warned.get(warning.code) ?? { ...warning, step: posterior.step, count: 0 };
      this.#warned.set(warning.code, { ...first, count: first.count + 1 });
    }
    this.#logLikelihood += posterior.log_likelihood;
    this.#drawSoon();
  }

  async forecast() {
    if (this.#closed || this.#history.steps.length === 0) return;
    const [mine, start] = [++this.#forecasts, performance.now()];
    const forecast = await this.#forecast.fetch(this.#latestInputs);
    const took = performance.now() - start;
    this.#forecastAfter = forecast.length > 0 ? performance.now() + REST_FACTOR * took : Infinity;
    if (mine !== this.#forecasts) return;
    this.#history.setForecast(forecast, this.#forecast.givenInputs);
    this.#drawAfter = 0;
    this.#drawSoon();
  }

  async forecastIfCheap() {
    if (performance.now() >= this.#forecastAfter) await this.forecast();
  }

  #drawSoon() {
    if (this.#closed) return;
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      const start = performance.now();
      if (start < this.#drawAfter) {
        this.#drawSoon();
        return;
      }
      this.#draw();
      this.#drawAfter = performance.now() + Math.min(500, REST_FACTOR * (performance.now() - start));
    });
  }

  #draw() {
    const { posteriors, steps, futureSteps } = this.#history;
    const last = posteriors.at(-1);
    const total = this.#total;
    fill(this.#figures,
      last.exact ? badge('good', 'exact')
        : badge('warning', `approximate: ${formatCount(this.#session.particles)} particles`),
      figure('step', 'step', formatCount(last.step) + (total ? ` of ${formatCount(total)}` : '')),
      'tag' in last && figure('tag', 'tag', asText(last.tag)),
      total && figure('likelihood', 'total log likelihood', formatNumber(this.#logLikelihood)),
      'ess' in last && figure('ess', 'effective sample size', formatCount(Math.round(last.ess))));
    fill(this.#warnings, [...this.#warned.values()].map(({ step, count, message: text }) =>
      message('warning', `Step ${formatCount(step)}${count > 1 ? ` and ${formatCount(count - 1)} more` : ''}: ${text}`)));
    this.#downloads.forEach(button => { button.disabled = false; });
    const end = total ? total + (futureSteps.length && this.#forecast.steps) : steps[0] + MIN_WATCHED_SPAN;
    this.#charts.update([steps[0] - 1, Math.max(end, futureSteps.at(-1) ?? last.step) + 0.5]);
  }

  close() {
    this.#closed = true;
    cancelAnimationFrame(this.#frame);
    this.#charts.close();
    fill(this.#root);
  }
}
