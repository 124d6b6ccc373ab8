// Takes summaries and readings apart into the single numbers that can be plotted.

/** A Gaussian has 90% of its mass within this many standard deviations of its mean. */
export const Z_90 = 1.6448536269514722;

const isMoment = value => value === null || typeof value === 'number';
const isObject = value => value !== null && typeof value === 'object' && !Array.isArray(value);

/**
 * Yields [name, kind, summary] for each part. The kind is 'number', 'bool', 'cases' or 'list'. A record may have a
 * field called mean or p, but that field holds a summary and never a number.
 */
export function* parts(name, summary) {
  if (Array.isArray(summary)) {
    for (const [i, item] of summary.entries()) yield* parts(`${name}[${i}]`, item);
  } else if (isMoment(summary.mean)) {
    yield [name, 'number', summary];
  } else if (Array.isArray(summary.mean) && summary.mean.every(isMoment)) {
    for (const [i, mean] of summary.mean.entries()) {
      yield [`${name}[${i}]`, 'number', { mean, variance: summary.variance[i], quantiles: summary.quantiles?.[i] }];
    }
  } else if (isMoment(summary.p)) {
    yield [name, 'bool', summary];
  } else if (isObject(summary.probs) && Object.values(summary.probs).every(isMoment)) {
    yield [name, 'cases', summary];
  } else if (Array.isArray(summary.items) && isMoment(summary.length?.mean)) {
    yield [name, 'list', summary];
  } else {
    for (const [field, inner] of Object.entries(summary)) yield* parts(`${name}.${field}`, inner);
  }
}

function quantileOf(probs, probability) {
  let mass = 0;
  return Object.keys(probs).map(Number).sort((a, b) => a - b).find(value => (mass += probs[value]) >= probability);
}

/** The central 90% where the summary tells it. Otherwise the Gaussian band of its variance, under that name. */
function band({ mean, variance, quantiles, probs }, levels) {
  const [low, high] = [levels.indexOf(0.05), levels.indexOf(0.95)];
  if (quantiles && low >= 0 && high >= 0) return { low: quantiles[low], high: quantiles[high], band: '90% band' };
  if (probs) return { low: quantileOf(probs, 0.05), high: quantileOf(probs, 0.95), band: '90% band' };
  if (mean === null || variance === null) return {};
  const half = Z_90 * Math.sqrt(variance);
  return { low: mean - half, high: mean + half, band: '± 1.64 sd' };
}

/**
 * Yields {name, kind, value} for each line to plot. The kind is 'number' (with low, high and band), 'probability' or
 * 'item', of which a list yields one for each of its items. Lines of one group share a plot. The levels are the
 * probabilities of the session's quantiles.
 */
export function* summaryLeaves(summaries, levels) {
  for (const [output, whole] of Object.entries(summaries)) {
    for (const [name, kind, summary] of parts(output, whole)) {
      if (kind === 'number') {
        yield { name, kind, value: summary.mean, ...band(summary, levels) };
      } else if (kind === 'bool') {
        yield { name, kind: 'probability', value: summary.p, group: name.replace(/\[\d+]$/, '') };
      } else if (kind === 'cases') {
        for (const [label, value] of Object.entries(summary.probs)) {
          yield { name: `${name} = ${label}`, kind: 'probability', value, group: name, label };
        }
      } else {
        yield* summaryLeaves({ [`${name} (length)`]: summary.length }, levels);
        for (const item of summary.items) {
          for (const leaf of summaryLeaves({ [`${name}[]`]: item }, levels)) {
            yield { name: leaf.name, kind: 'item', value: leaf.value };
          }
        }
      }
    }
  }
}

/** Yields {name, value, low, high, band, z, reading} for each number in a posterior's `predicted`. */
export function* predictionLeaves(predicted, prefix = '') {
  for (const [key, part] of Object.entries(predicted)) {
    const name = Array.isArray(predicted) ? `${prefix}[${key}]` : prefix ? `${prefix}.${key}` : key;
    if (part === null) continue;
    if (isMoment(part.mean)) {
      const reading = part.z === null ? null : part.mean + part.z * Math.sqrt(part.variance);
      yield { name, value: part.mean, ...band(part, []), z: part.z, reading };
    } else if (Array.isArray(part.mean) && part.mean.every(isMoment)) {
      yield* predictionLeaves(part.mean.map((mean, i) => ({ mean, variance: part.variance[i], z: part.z[i] })), name);
    } else {
      yield* predictionLeaves(part, name);
    }
  }
}

function* valueLeaves(name, value, kind) {
  if (typeof value === 'number') {
    yield { name, kind, value };
  } else if (typeof value === 'boolean') {
    yield { name, kind, value: Number(value), truth: true };
  } else if (typeof value === 'string') {
    yield { name: `${name} = ${value}`, kind, value: 1, truth: true };
  } else if (Array.isArray(value)) {
    for (const [i, item] of value.entries()) yield* valueLeaves(`${name}[${i}]`, item, kind);
  } else if (value != null) {
    for (const [field, inner] of Object.entries(value)) yield* valueLeaves(`${name}.${field}`, inner, kind);
  }
}

/** Yields a leaf of kind 'reading', or 'item' within a list, for each number in a tick's inputs. */
export function* readingLeaves(inputs, signature) {
  for (const { name, type } of signature.inputs.filter(input => Object.hasOwn(inputs, input.name))) {
    if (type.endsWith(' list')) {
      for (const item of inputs[name] ?? []) yield* valueLeaves(`${name}[]`, item, 'item');
    } else {
      yield* valueLeaves(name, inputs[name], 'reading');
    }
  }
}
