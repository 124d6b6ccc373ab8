// Fits the model's constants to the data, and shows how that goes and what came of it.
import { announce, badge, byId, element, figure, fill, formatCount, formatNumber, hint, message, sentence } from './dom.js';
import { replaceSource } from './draft.js';
import { constantsToFit, parameterTexts, setParameterTexts } from './settings.js';

const card = byId('fit-card');

export const clearFit = () => fill(card);

const head = (...parts) => element('div', { className: 'row' }, element('h2', {}, 'Fit'), ...parts);

const button = (id, label, onclick) => element('button', { id, type: 'button', className: 'small', onclick }, label);

/** Short enough to be read in its field, exponent and all. Rounding must not take a rate to 1, nor an array's sum away from it. */
function shortened(value) {
  if (typeof value !== 'number') return value;
  const rounded = Number(value.toPrecision(Math.abs(value) < 1e-3 ? 7 : 10));
  return Math.abs(rounded) === 1 ? value : rounded;
}

/** Yields a row for each number of a constant, which may be an array. Its items that were held get none. */
function* rows(name, before, value, error) {
  if (Array.isArray(value)) {
    for (const [i, item] of value.entries()) yield* rows(`${name}[${i}]`, before?.[i], item, error?.[i]);
    return;
  }
  if (name.endsWith(']') && value === before && error == null) return;
  const cell = (...parts) => element('td', { className: 'number' }, ...parts);
  yield element('tr', {}, element('th', { className: 'code', scope: 'row' }, name),
    cell(hint(formatNumber(before))), cell(element('b', {}, formatNumber(value))),
    cell(error == null ? hint('none') : `± ${formatNumber(Number(error.toPrecision(3)))}`));
}

function showFit(fit, before, undo) {
  const titles = ['Constant', 'Before', 'Fitted', 'Standard error'].map((title, i) =>
    element('th', { className: i > 0 ? 'number' : '', scope: 'col' }, title));
  const write = async () => {
    byId('fit-actions').replaceWith(hint('The source has these values now, and is not saved yet.'));
    setParameterTexts(new Map());
    await replaceSource(fit.source);
    byId('save').focus();
  };
  const from = fit.initial_log_likelihood === null ? '' : `${formatNumber(fit.initial_log_likelihood)} → `;
  const notes = fit.notes.map(note => sentence(note.message));
  announce([`The fit ${fit.converged ? 'converged' : 'did not converge'}.`, ...notes].join(' '));
  fill(card,
    head(fit.converged ? badge('good', 'converged') : badge('error', 'did not converge'),
      element('span', { id: 'fit-actions', className: 'row push' },
        button('fit-write', 'Write into the source', write), button('fit-undo', 'Undo', undo))),
    fit.notes.map(({ code }, i) => message(code === 'not_converged' ? 'error' : 'warning', notes[i])),
    element('div', { className: 'scroll', tabIndex: 0, role: 'group', ariaLabel: 'Fitted constants' },
      element('table', {}, element('thead', {}, element('tr', {}, titles)),
        element('tbody', {}, Object.entries(fit.params)
          .flatMap(([name, value]) => [...rows(name, before.get(name), value, fit.standard_errors[name])])))),
    element('div', { className: 'figures' },
      figure('fitted', 'log likelihood', from + formatNumber(fit.log_likelihood)),
      figure('aic', 'AIC', formatNumber(fit.aic)), figure('bic', 'BIC', formatNumber(fit.bic))));
}

/** Puts the fitted values into the settings. `afterUndo` is called if the user takes them out again. */
export async function fitConstants(series, signature, signal, afterUndo) {
  const bar = element('progress', { ariaLabel: 'Fitting' });
  const news = hint('starting');
  fill(card, head(bar, news));
  const texts = parameterTexts();
  try {
    const fit = await series.ask('fit', { fit: constantsToFit() }, signal, ({ stage, done, passes, log_likelihood: best }) => {
      bar.value = stage === 'fitting' ? done : 1;
      fill(news, stage !== 'fitting' ? 'checking the fitted model'
        : `pass ${formatCount(passes)}, log likelihood ${formatNumber(best)}`);
    });
    setParameterTexts(new Map([...texts,
      ...Object.entries(fit.params).map(([name, value]) => [name, JSON.stringify(shortened(value))])]));
    const before = new Map([...signature.parameters.map(({ name, value }) => [name, value]),
      ...Object.entries(series.settings.params)]);
    showFit(fit, before, () => {
      setParameterTexts(texts);
      clearFit();
      afterUndo();
    });
  } catch (problem) {
    if (bar.isConnected) clearFit();
    if (problem.code === 'bad_option') byId('fit-options').open = true;
    throw problem;
  }
}
