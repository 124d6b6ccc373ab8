// One plot, in a card that it keeps to the width of.
import uPlot from './lib/uplot.js';
import { asText, element, formatNumber, hint } from './dom.js';
import { colour } from './layers.js';

const FONT = '11px system-ui, sans-serif';
const CHAR_PIXELS = 6.5;
const MAX_LABEL_CHARS = 20;

const shorten = text => (text.length > MAX_LABEL_CHARS ? `${text.slice(0, MAX_LABEL_CHARS - 1)}…` : text);

/** uPlot would give a line of zeros the range 0 to 100. */
const padded = (min, max) => (!min && !max ? [-1, 1] : uPlot.rangeNum(min, max, 0.1, true));

const rangeWith = include => (plot, min, max) => {
  const values = [min, max, ...include?.(plot) ?? []].filter(value => value != null);
  return values.length > 0 ? padded(Math.min(...values), Math.max(...values)) : [-1, 1];
};

function tagAt(history, row) {
  const tag = history.posteriors[row]?.tag;
  return tag === undefined ? null : shorten(asText(tag));
}

function axes(history, yLabel) {
  const common = {
    font: FONT, stroke: colour('--faint'), grid: { stroke: colour('--rule'), width: 1 }, ticks: { show: false }, gap: 4,
  };
  const stepLabel = step => {
    if (tagAt(history, 0) === null) return String(step);
    return step > history.steps.at(-1) ? '' : tagAt(history, history.steps.indexOf(step)) ?? '';
  };
  // Rounded labels could all read the same where the values are close together and far from zero.
  const valueLabel = value => (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e12
    ? String(Number(value.toPrecision(12))) : formatNumber(value));
  return [
    { ...common,
      size: 22,
      space: () => 22 + CHAR_PIXELS * Math.max(3, tagAt(history, 0)?.length ?? String(history.steps.at(-1)).length),
      incrs: Array.from({ length: 15 }, (_, power) => [1, 2, 5].map(unit => unit * 10 ** power)).flat(),
      values: (plot, steps) => steps.map(stepLabel) },
    { ...common,
      space: 26,
      size: (plot, labels) => 10 + CHAR_PIXELS * Math.max(5, ...(labels ?? []).map(label => label.length)),
      values: (plot, values) => values.map(yLabel ?? valueLabel) },
  ];
}

export class Chart {
  #plot;
  #layers;
  #history;
  #resizing;
  #span = [0, 1];
  #hovered = false;

  constructor(history, title, { note, layers, draw, range, include, yLabel }, height) {
    this.#history = history;
    this.#layers = layers;
    const frame = element('div');
    this.node = element('figure', { className: 'card chart' },
      element('figcaption', { className: 'card-head' }, element('h3', { className: 'code' }, title), hint(note)), frame);
    const stepName = (plot, step, series, row) =>
      (step == null ? '–' : [step, tagAt(history, row)].filter(part => part !== null).join(' · '));
    this.#plot = new uPlot({
      width: 300,
      height,
      padding: [8, 18, 0, 0],
      scales: { x: { time: false }, y: { range: range ?? rangeWith(include) } },
      axes: axes(history, yLabel),
      series: [{ label: 'step', value: stepName }, ...layers.map(({ data, band, swatch, ...series }) => series)],
      bands: layers.flatMap(({ band }, i) => (band ? [{ series: [i + 1, i + 2], fill: band }] : [])),
      legend: { markers: { width: 0, fill: (plot, i) => (layers[i - 1].swatch ?? layers[i - 1].stroke)?.() } },
      cursor: { y: false, points: { show: false }, bind: { dblclick: () => () => this.update(this.#span) } },
      hooks: { draw: draw ? [draw] : [] },
    }, [[], ...layers.map(() => [])], frame);
    Object.assign(frame.querySelector('canvas'), { role: 'img', ariaLabel: `${title}: ${note}` });
    this.#plot.over.addEventListener('mouseenter', () => { this.#hovered = true; });
    this.#plot.over.addEventListener('mouseleave', () => {
      this.#hovered = false;
      this.#showLatest();
    });
    this.#resizing = new ResizeObserver(() => {
      if (frame.clientWidth > 0) this.#plot.setSize({ width: frame.clientWidth, height });
      this.#showLatest();
    });
    this.#resizing.observe(frame);
  }

  /** Draws the history anew, between the two steps. */
  update(span) {
    const { steps, futureSteps } = this.#history;
    this.#span = span;
    this.#plot.batch(() => {
      this.#plot.setData([steps.concat(futureSteps), ...this.#layers.map(layer => layer.data())], false);
      this.#plot.setScale('x', { min: span[0], max: span[1] });
      // The steps that have just come bring the tags that label the axis.
      this.#plot.redraw(false, true);
    });
    this.#showLatest();
  }

  /** Away from the pointer, the legend gives the latest step's numbers. uPlot clears it in a microtask. */
  #showLatest() {
    requestAnimationFrame(() => {
      if (!this.#hovered && this.node.isConnected) this.#plot.setLegend({ idx: this.#history.steps.length - 1 });
    });
  }

  close() {
    this.#resizing.disconnect();
    this.#plot.destroy();
  }
}
