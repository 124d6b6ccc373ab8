// What has been seen of one session, as columns over its steps.
import { predictionLeaves, readingLeaves, summaryLeaves } from './leaves.js';

/** One plotted quantity. Its columns have a hole wherever a step had no value for it. */
class Track {
  value = [];
  low = [];
  high = [];
  /** The forecast, by step. */
  ahead = new Map();

  constructor({ name, kind, group, label, truth }) {
    Object.assign(this, { name, kind, group, label, truth });
  }

  set(row, leaf) {
    if (this.kind === 'item') (this.value[row] ??= []).push(leaf.value);
    else this.value[row] = leaf.value;
    this.truth ||= leaf.truth;
    if (leaf.band) {
      this.low[row] = leaf.low;
      this.high[row] = leaf.high;
      // One step without quantiles is enough to make the band's usual name untrue.
      if (!this.band?.startsWith('±')) this.band = leaf.band;
    }
  }
}

function trackOf(tracks, leaf) {
  if (!tracks.has(leaf.name)) tracks.set(leaf.name, new Track(leaf));
  return tracks.get(leaf.name);
}

const agree = (a, b) => a != null && b != null && a !== 0 && Math.abs(a - b) <= 1e-9 * Math.abs(a);

export class History {
  posteriors = [];
  steps = [];
  futureSteps = [];
  outputs = new Map();
  readings = new Map();
  /** What the model expected of a reading, and the reading's z, by its name. */
  predictions = new Map();
  residuals = new Map();
  /** The first warning of each code, with its step and the count of such warnings. */
  warnings = new Map();
  /** The history of the same steps given all of them, while that is on show. */
  smoothed = null;
  logLikelihood = new Track({ name: 'log likelihood', kind: 'score' });

  constructor(signature, levels) {
    this.signature = signature;
    this.levels = levels;
  }

  add(posterior, inputs) {
    const row = this.steps.push(posterior.step) - 1;
    this.posteriors.push(posterior);
    for (const leaf of summaryLeaves(posterior.outputs, this.levels)) trackOf(this.outputs, leaf).set(row, leaf);
    for (const leaf of readingLeaves(inputs, this.signature)) trackOf(this.readings, leaf).set(row, leaf);
    for (const leaf of predictionLeaves(posterior.predicted ?? {})) this.#addPrediction(row, leaf);
    for (const warning of posterior.warnings ?? []) {
      const first = this.warnings.get(warning.code) ?? { ...warning, step: posterior.step, count: 0 };
      this.warnings.set(warning.code, { ...first, count: first.count + 1 });
    }
    this.logLikelihood.value[row] = posterior.log_likelihood;
    this.futureSteps = this.futureSteps.filter(step => step > posterior.step);
  }

  /** A watcher is sent no readings, and a formula's value is in no tick, so there the reading follows from its z. */
  #addPrediction(row, leaf) {
    const { name, z } = leaf;
    if (z !== null) trackOf(this.residuals, { name, kind: 'residual' }).set(row, { value: z });
    // A list's items share one plot, and are other things at each step.
    if (this.signature.inputs.some(input => input.type.endsWith(' list') && name.startsWith(`${input.name}[`))) return;
    trackOf(this.predictions, leaf).set(row, leaf);
    trackOf(this.readings, { name, kind: 'reading' }).value[row] ??= leaf.reading;
  }

  dropOldest(count) {
    const tracks = [this.outputs, this.readings, this.predictions, this.residuals]
      .flatMap(named => [...named.values()]).concat(this.logLikelihood);
    const columns = tracks.flatMap(track => [track.value, track.low, track.high]);
    for (const column of [this.posteriors, this.steps, ...columns]) column.splice(0, count);
  }

  /** A forecast that was given inputs says nothing of pairs: an exposure of 1 makes a count look like its rate. */
  setForecast(forecast, givenInputs) {
    for (const track of [...this.outputs.values(), ...this.readings.values()]) track.ahead.clear();
    for (const { step, outputs, observations } of forecast) {
      for (const leaf of summaryLeaves(outputs, this.levels)) this.outputs.get(leaf.name)?.ahead.set(step, leaf);
      for (const leaf of summaryLeaves(observations, this.levels)) this.readings.get(leaf.name)?.ahead.set(step, leaf);
    }
    this.futureSteps = forecast.map(({ step }) => step).filter(step => step > this.steps.at(-1));
    if (forecast.length > 0 && !givenInputs) this.#pair(forecast.map(({ step }) => step));
  }

  /** A reading that is predicted to equal an output measures that output, so the two belong in one plot. */
  #pair(steps) {
    for (const output of this.outputs.values()) {
      output.measuredBy = [...this.readings.values()].find(reading =>
        steps.every(step => agree(output.ahead.get(step)?.value, reading.ahead.get(step)?.value)));
    }
  }
}
