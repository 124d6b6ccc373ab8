// Lays out a history's plots: the outputs, then the readings, their residuals and the log likelihood.
import { Chart } from './chart.js';
import { element, fill, hint } from './dom.js';
import { plotOf } from './layers.js';

const MAX_CHARTS_OF_A_SIDE = 12;
const HEIGHTS = { alone: 280, output: 170, other: 140 };

function grouped(tracks) {
  const groups = new Map();
  for (const track of tracks.values()) {
    const title = track.group ?? track.name;
    if (!groups.has(title)) groups.set(title, []);
    groups.get(title).push(track);
  }
  return [...groups];
}

export class Charts {
  node = element('div', { className: 'stack' });
  #history;
  #charts = new Map();
  #layout = '';

  constructor(history) {
    this.#history = history;
  }

  update(span) {
    const history = this.#history;
    const outputs = grouped(history.outputs);
    const readings = grouped(history.readings);
    const residuals = [...history.residuals.values()].slice(0, MAX_CHARTS_OF_A_SIDE);
    const scores = [['residuals', residuals], ['log likelihood', [history.logLikelihood]]]
      .filter(([, tracks]) => tracks.length > 0);
    const wanted = [
      ...this.#side(outputs.slice(0, MAX_CHARTS_OF_A_SIDE), true),
      ...this.#side([...readings.slice(0, MAX_CHARTS_OF_A_SIDE), ...scores], false),
    ];
    const layout = JSON.stringify(wanted.map(({ key, whole }) => [key, whole]));
    if (layout !== this.#layout) {
      this.#layout = layout;
      this.#arrange(wanted, [outputs, readings].some(side => side.length > MAX_CHARTS_OF_A_SIDE));
    }
    this.#charts.forEach(chart => chart.update(span));
  }

  /** Two charts share a row, so with an odd number the first has one to itself. */
  #side(groups, isOutput) {
    const height = !isOutput ? HEIGHTS.other : groups.length === 1 ? HEIGHTS.alone : HEIGHTS.output;
    return groups.map(([title, tracks], i) => {
      const plot = plotOf(this.#history, tracks, isOutput);
      const key = JSON.stringify([isOutput, title, height, plot.note, plot.layers.map(layer => [layer.label, layer.class])]);
      return { key, title, plot, height, whole: groups.length % 2 === 1 ? i === 0 : isOutput && groups.length === 2 };
    });
  }

  #arrange(wanted, cutShort) {
    const old = this.#charts;
    this.#charts = new Map(wanted.map(({ key, title, plot, height, whole }) => {
      const chart = old.get(key) ?? new Chart(this.#history, title, plot, height);
      old.delete(key);
      chart.node.classList.toggle('whole', whole);
      return [key, chart];
    }));
    old.forEach(chart => chart.close());
    fill(this.node,
      element('div', { className: 'charts' }, [...this.#charts.values()].map(chart => chart.node)),
      cutShort
        && hint(`Up to ${MAX_CHARTS_OF_A_SIDE} outputs and as many inputs are plotted. A download has every output.`));
  }

  close() {
    this.#charts.forEach(chart => chart.close());
  }
}
