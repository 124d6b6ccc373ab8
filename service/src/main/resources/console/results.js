// A session's posteriors as figures and plots, with its verdict, its forecast and the downloads.
import { Charts } from './charts.js';
import { asText, badge, element, figure, fill, formatCount, formatNumber, hint, message } from './dom.js';
import { download, toCsv, toJsonLines } from './download.js';
import { Forecast } from './forecast.js';
import { History } from './history.js';
import { Smoothing } from './smoothing.js';
import { Verdict } from './verdict.js';

/** A watched stream never ends, so only this many of its steps are kept. */
const WATCHED_STEPS = 2000;
const MIN_WATCHED_SPAN = 20;
/** While ticks flow, forecasts and drawing each rest for this many times as long as they took. */
const REST_FACTOR = 3;

export class Results {
  #root;
  #session;
  #total;
  #history;
  #charts;
  #forecast;
  #smoothing;
  #verdict = new Verdict();
  #figures = element('div', { className: 'figures' });
  #warnings = element('div', { className: 'stack' });
  #downloads;
  #latestInputs = new Map();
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
    this.#smoothing = new Smoothing(this.#history, () => this.#drawSoon());
    const saver = (label, extension, format) => element('button', {
      type: 'button',
      className: `small download-${extension}`,
      disabled: true,
      onclick: () => download(`${session.model}-${this.#history.smoothed ? 'smoothed' : 'results'}.${extension}`,
        format((this.#history.smoothed ?? this.#history).posteriors, session.quantiles)),
    }, label);
    this.#downloads = [saver('Save CSV', 'csv', toCsv), saver('JSON Lines', 'jsonl', toJsonLines)];
    const state = total && element('a', { href: `#/sessions/${session.id}` }, 'Symbolic state');
    if (total) this.#forecast.node.prepend(this.#smoothing.node);
    this.#forecast.node.append(element('span', { className: 'row push' }, state, this.#downloads));
    fill(root, element('div', { className: 'stack' },
      element('div', { className: 'card' }, this.#figures, this.#verdict.node, this.#forecast.node, this.#smoothing.note),
      this.#warnings, this.#charts.node));
    fill(this.#figures, hint('Waiting for the first tick.'));
  }

  add(posterior, inputs = {}) {
    this.#history.add(posterior, inputs);
    const surplus = this.#history.steps.length - WATCHED_STEPS;
    if (!this.#total && surplus > 0) this.#history.dropOldest(surplus);
    for (const [name, value] of Object.entries(inputs)) if (value !== null) this.#latestInputs.set(name, value);
    this.#logLikelihood += posterior.log_likelihood;
    this.#drawSoon();
  }

  /** Ends a run over this series: it offers the smoothing, and gets the verdict on the ticks that were applied. */
  async conclude(series, signal) {
    if (this.#closed || this.#history.steps.length === 0) return;
    const applied = series.first(this.#history.steps.length);
    this.#smoothing.offer(applied);
    if (this.#history.residuals.size > 0) await this.#verdict.fetch(applied, signal);
    else this.#verdict.decline();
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

  /** Exact answers of a model that does not fit are not good ones, so they lose their green. */
  #exactness() {
    const { posteriors, smoothed } = this.#history;
    const exact = smoothed ? smoothed.posteriors.every(posterior => posterior.exact) : posteriors.at(-1).exact;
    return exact ? badge(this.#verdict.misfit ? '' : 'good', 'exact')
      : badge('warning', `approximate: ${formatCount(this.#session.particles)} particles`);
  }

  #draw() {
    const { posteriors, steps, futureSteps } = this.#history;
    const last = posteriors.at(-1);
    const total = this.#total;
    fill(this.#figures,
      element('span', { className: 'row' }, this.#exactness(), this.#verdict.badge),
      figure('step', 'step', formatCount(last.step) + (total ? ` of ${formatCount(total)}` : '')),
      'tag' in last && figure('tag', 'tag', asText(last.tag)),
      total && figure('likelihood', 'total log likelihood', formatNumber(this.#logLikelihood)),
      'ess' in last && figure('ess', 'effective sample size', formatCount(Math.round(last.ess))));
    const { warnings } = this.#history.smoothed ?? this.#history;
    fill(this.#warnings, [...warnings.values()].map(({ step, count, message: text }) =>
      message('warning', `Step ${formatCount(step)}${count > 1 ? ` and ${formatCount(count - 1)} more` : ''}: ${text}`)));
    this.#downloads.forEach(button => { button.disabled = false; });
    const end = total ? total + (futureSteps.length && this.#forecast.steps) : steps[0] + MIN_WATCHED_SPAN;
    this.#charts.update([steps[0] - 1, Math.max(end, futureSteps.at(-1) ?? last.step) + 0.5]);
  }

  close() {
    this.#closed = true;
    cancelAnimationFrame(this.#frame);
    this.#smoothing.close();
    this.#charts.close();
    fill(this.#root);
  }
}
