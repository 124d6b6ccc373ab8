// What each kind of track draws. A layer is a uPlot series, with a function that gives its column of data.
import { formatNumber } from './dom.js';
import { Z_90 } from './leaves.js';

const PATCH_PIXELS = 2;
/** A band that starts at this many times its usual width runs off the plot there, or it would flatten the rest. */
const VAGUE_WIDTHS = 5;
const SAMPLED_ROWS = 500;
const CASE_COLOURS = ['--accent', '--forecast', '--good', '--score', '--bad', '--reading'];

/** The colours in page.css have six hex digits, so two more give them an opacity. */
export const colour = (name, opacity = '') => () =>
  getComputedStyle(document.documentElement).getPropertyValue(name).trim() + opacity;

const value = (plot, number) => formatNumber(number);
const noPath = () => null;

const past = (history, column) => () =>
  history.steps.map((step, row) => column[row] ?? null).concat(history.futureSteps.map(() => null));

const future = (history, track, field) => () =>
  history.steps.map(() => null).concat(history.futureSteps.map(step => track.ahead.get(step)?.[field] ?? null));

function line(label, data, name, more = {}) {
  // A line through one point would be invisible.
  const isOnePoint = (plot, series) => {
    const column = plot.data[series];
    return column.findIndex(y => y !== null) === column.findLastIndex(y => y !== null);
  };
  const points = { show: isOnePoint, size: 5, fill: colour(name) };
  return { label, data, value, stroke: colour(name), width: 2, points, ...more };
}

/** The rows of one dot for each patch of the plot that has any. A long file's others would only be drawn over them. */
function distinctDots(plot, series) {
  const [first, last] = plot.series[0].idxs;
  const taken = new Set();
  const rows = [];
  for (let row = first; row <= last; row++) {
    if (plot.data[series][row] === null) continue;
    const x = Math.round(plot.valToPos(plot.data[0][row], 'x', true) / PATCH_PIXELS);
    const y = Math.round(plot.valToPos(plot.data[series][row], 'y', true) / PATCH_PIXELS);
    if (taken.size < taken.add(x * 4096 + y).size) rows.push(row);
  }
  return rows;
}

function dots(label, data, opacity, hue = '--reading') {
  const stroke = colour(hue, opacity);
  const points = { show: true, size: 4, width: 0, fill: stroke, filter: distinctDots };
  return { label, data, value, stroke, paths: noPath, points };
}

/** The two edges of a band. The chart fills from the one that has `band` to the next. */
function edges(high, low, fill) {
  const edge = { value, width: 0, points: { show: false }, class: 'unlisted' };
  return [{ ...edge, data: high, band: fill }, { ...edge, data: low }];
}

function forecastLayers(history, track) {
  if (track.ahead.size === 0) return [];
  return [
    ...edges(future(history, track, 'high'), future(history, track, 'low'), colour('--forecast', '2b')),
    line('forecast', future(history, track, 'value'), '--forecast', { dash: [6, 4] }),
  ];
}

function bandLayers(history, track, fill) {
  const [high, low] = edges(past(history, track.high), past(history, track.low), fill);
  const range = (plot, top, series, row) =>
    (top == null ? '–' : `${formatNumber(track.low[row])} to ${formatNumber(top)}`);
  return [{ ...high, label: track.band ?? 'band', class: null, value: range, swatch: high.band }, low]
    .map(edge => ({ ...edge, auto: false }));
}

function numberLayers(history, track) {
  const { measuredBy: reading, filtered } = track;
  return [
    ...(reading ? [dots(reading.name, past(history, reading.value), '99')] : []),
    ...(filtered ? [line('filtered', past(history, filtered.value), '--faint', { width: 1 })] : []),
    line(filtered ? 'smoothed' : 'mean', past(history, track.value), '--accent'),
    ...bandLayers(history, track, colour('--accent', '30')),
    ...forecastLayers(history, track),
  ];
}

/** The extremes of the band in view, without the very wide steps with which a vague prior starts it. */
function bandExtremes(plot, { low, high }) {
  const [first = 0, last = low.length] = plot.series[0].idxs ?? [];
  const widths = [];
  for (let row = first; row <= last; row += Math.ceil((last - first + 1) / SAMPLED_ROWS)) {
    if (low[row] != null) widths.push(high[row] - low[row]);
  }
  const usual = widths.sort((a, b) => a - b)[(widths.length - 1) >> 1];
  let [least, most] = [Infinity, -Infinity];
  for (let row = first; row <= last; row++) {
    const vague = least === Infinity && usual > 0 && high[row] - low[row] > VAGUE_WIDTHS * usual;
    if (low[row] == null || vague) continue;
    least = Math.min(least, low[row]);
    most = Math.max(most, high[row]);
  }
  return least <= most ? [least, most] : [];
}

function readingPlot(history, track) {
  const predicted = history.predictions.get(track.name);
  const ahead = [...track.ahead.values()].at(-1)?.band;
  const expected = !predicted ? [] : [
    line('predicted', past(history, predicted.value), '--good', { width: 1, auto: false }),
    ...(track.truth ? [] : bandLayers(history, predicted, colour('--good', '24'))),
  ];
  return {
    note: ['readings', predicted && 'predictions', ahead && `forecast with ${ahead}`].filter(Boolean).join(', '),
    layers: [dots(track.truth ? 'true (1) or false (0)' : 'reading', past(history, track.value), 'cc'),
      ...expected, ...forecastLayers(history, track)],
    range: track.truth && [-0.1, 1.1],
    include: predicted && (plot => bandExtremes(plot, predicted)),
  };
}

function residualPlot(history, tracks) {
  const level = z => () => history.steps.map(() => z).concat(history.futureSteps.map(() => null));
  const [high, low] = edges(level(Z_90), level(-Z_90), colour('--good', '24'));
  return {
    note: 'z, against ± 1.64',
    layers: [high, low, ...tracks.map((track, i) => (tracks.length === 1 ? dots('z', past(history, track.value), 'cc')
      : dots(track.name, past(history, track.value), 'cc', CASE_COLOURS[i % CASE_COLOURS.length])))],
  };
}

/** The track with the smoothed numbers in place of its own. Its forecast and its reading stay. */
function smoothedView(history, track) {
  const { value: means = [], low = [], high = [], band } = history.smoothed.outputs.get(track.name) ?? {};
  return Object.assign(Object.create(track), { value: means, low, high, band, filtered: track });
}

function probabilityLayers(history, tracks) {
  return tracks.flatMap((track, i) => {
    const name = CASE_COLOURS[i % CASE_COLOURS.length];
    const alone = tracks.length === 1;
    return [
      line(alone ? 'probability' : track.label ?? track.name, past(history, track.value), name,
        alone ? { fill: colour(name, '22') } : {}),
      line('forecast', future(history, track, 'value'), alone ? '--forecast' : name,
        { dash: [6, 4], class: alone && track.ahead.size > 0 ? null : 'unlisted' }),
    ];
  });
}

/** Calls `draw` with the canvas, clipped to the plot, for each step in view. */
function eachStep(plot, history, draw) {
  const { ctx, bbox } = plot;
  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  ctx.clip();
  history.steps.forEach((step, row) => draw(ctx, step, row));
  ctx.restore();
}

/** A list has any number of values at a step. Two unseen series give the axis their range. */
function itemPlot(history, track, hue) {
  const extreme = pick => () => past(history, track.value)().map(items => items?.reduce((a, b) => pick(a, b)) ?? null);
  const unseen = pick => ({ data: extreme(pick), paths: noPath, points: { show: false }, class: 'unlisted' });
  const items = (plot, top, series, row) => track.value[row]?.slice(0, 6).map(formatNumber)
    .concat(track.value[row].length > 6 ? ['…'] : []).join(', ') ?? '–';
  const draw = plot => {
    const fill = colour(hue, 'bb')();
    eachStep(plot, history, (canvas, step, row) => {
      canvas.fillStyle = fill;
      for (const item of track.value[row] ?? []) {
        canvas.beginPath();
        canvas.arc(plot.valToPos(step, 'x', true), plot.valToPos(item, 'y', true), 2 * devicePixelRatio, 0, 2 * Math.PI);
        canvas.fill();
      }
    });
  };
  const listed = { ...unseen(Math.max), label: 'items', class: null, value: items, swatch: colour(hue) };
  return { layers: [listed, unseen(Math.min)], draw };
}

/** Many probabilities as rows of shaded cells, where lines would be a tangle. */
function shadedPlot(history, tracks) {
  const draw = plot => {
    const fill = colour('--accent')();
    const edge = (position, scale) => Math.round(plot.valToPos(position, scale, true));
    eachStep(plot, history, (canvas, step, row) => tracks.forEach((track, i) => {
      const [left, top] = [edge(step - 0.5, 'x'), edge(i + 0.5, 'y')];
      canvas.fillStyle = fill;
      canvas.globalAlpha = track.value[row] ?? 0;
      canvas.fillRect(left, top, edge(step + 0.5, 'x') - left, edge(i - 0.5, 'y') - top - 1);
    }));
  };
  const each = (plot, unused, series, row) =>
    (history.steps[row] ? tracks.slice(0, 16).map(track => track.value[row]?.toFixed(2)).join(' ') : '–');
  return {
    note: 'probability of each; a fuller colour is likelier',
    layers: [{ label: 'p', data: past(history, []), value: each, swatch: colour('--accent'), paths: noPath }],
    draw,
    range: [-0.5, tracks.length - 0.5],
    yLabel: i => (Number.isInteger(i) ? tracks[i]?.label ?? `[${i}]` : ''),
  };
}

/**
 * How to plot the tracks that share a chart: its note and layers, and perhaps a range, values that the range
 * must include, axis labels and own drawing.
 */
export function plotOf(history, tracks, isOutput) {
  if (!isOutput || !history.smoothed) return plotOfKind(history, tracks, isOutput);
  const plot = plotOfKind(history, tracks.map(track => smoothedView(history, track)), true);
  return { ...plot, note: `smoothed ${plot.note}` };
}

function plotOfKind(history, tracks, isOutput) {
  const [track] = tracks;
  switch (track.kind) {
    case 'number':
      return { note: 'posterior', layers: numberLayers(history, track), include: plot => bandExtremes(plot, track) };
    case 'probability':
      return tracks.length > CASE_COLOURS.length ? shadedPlot(history, tracks)
        : { note: 'posterior probability', layers: probabilityLayers(history, tracks), range: [-0.03, 1.03] };
    case 'item':
      return isOutput ? { note: 'means in the heaviest particle', ...itemPlot(history, track, '--accent') }
        : { note: 'readings', ...itemPlot(history, track, '--reading') };
    case 'reading':
      return readingPlot(history, track);
    case 'residual':
      return residualPlot(history, tracks);
    default:
      return {
        note: 'a dip is a surprise',
        layers: [line('this step', past(history, track.value), '--score', { width: 1.5 })],
      };
  }
}
