// Saves posteriors in the two formats of `hoist run`.
import { asText, element } from './dom.js';
import { parts } from './leaves.js';

const FORMULA = /^\s*[=+\-@]|^[\t\r]/;
const NUMBER = /^[+-]?\d+([.,]\d+)?([eE][+-]?\d+)?$/;

/** Text that a spreadsheet would run as a formula gets a quote before it. */
function cell(value) {
  if (value == null) return '';
  const text = typeof value === 'string' && FORMULA.test(value) && !NUMBER.test(value) ? `'${value}` : asText(value);
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function* outputCells(output, whole, levels) {
  for (const [name, kind, summary] of parts(output, whole)) {
    if (kind === 'number') {
      yield [`${name}_mean`, summary.mean];
      yield [`${name}_var`, summary.variance];
      yield* (summary.quantiles ?? []).map((quantile, i) => [`${name}_q${levels[i]}`, quantile]);
    } else if (kind === 'bool') {
      yield [`${name}_p`, summary.p];
    } else if (kind === 'cases') {
      yield* Object.entries(summary.probs).map(([label, p]) => [`${name}_p_${label}`, p]);
    } else {
      yield* outputCells(`${name}_length`, summary.length, levels);
      yield [`${name}_items`, summary.items];
    }
  }
}

export function toCsv(posteriors, levels) {
  const tagged = posteriors.some(posterior => 'tag' in posterior);
  const rows = posteriors.map(posterior => new Map([
    ['step', posterior.step],
    ...(tagged ? [['tag', posterior.tag]] : []),
    ...Object.entries(posterior.outputs).flatMap(([name, summary]) => [...outputCells(name, summary, levels)]),
    ...['log_likelihood', 'exact', 'ess'].map(field => [field, posterior[field]]),
  ]));
  const header = [...rows[0].keys()];
  return [header, ...rows.map(row => header.map(name => row.get(name)))].map(row => `${row.map(cell).join()}\n`).join('');
}

export const toJsonLines = posteriors => posteriors.map(posterior => `${JSON.stringify(posterior)}\n`).join('');

export function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: 'application/octet-stream' }));
  element('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
