// Shows which of a model's random variables stay exact.
import { badge, element, fill, hint } from './dom.js';

const VERDICTS = {
  exact: ['good', 'Every variable stays symbolic, so no particles are needed.'],
  drawn: ['warning', 'Each particle draws some variables, and keeps the others exact.'],
  may_be_drawn: ['warning', 'Whether anything is drawn depends on the data.'],
  unknown: ['', 'What will be drawn cannot be told before the model runs.'],
};

const FALLBACKS = {
  auto: 'No exact rule covers some variables, so they are approximated, enumerated or drawn.',
  moments: 'No exact rule covers some variables, so their moments are matched.',
};

const verdictBadge = verdict => badge(VERDICTS[verdict]?.[0] ?? '', verdict.replaceAll('_', ' '));

export function showPlan(card, { verdict, fallback, variables }) {
  const drawsAll = verdict === 'drawn' && variables.every(variable => variable.verdict === 'drawn');
  fill(card,
    element('div', { className: 'card-head' }, element('h2', {}, 'Plan'), verdictBadge(verdict)),
    hint((verdict === 'drawn' && FALLBACKS[fallback])
      || (drawsAll ? 'Each particle draws every variable.' : VERDICTS[verdict]?.[1])),
    element('div', { className: 'scroll' }, element('table', {}, element('tbody', {}, variables.map(variable =>
      element('tr', {},
        element('td', {}, element('span', { className: 'code' }, variable.name), ' ', hint(`line\u00a0${variable.line}`)),
        element('td', {}, hint(variable.reason)),
        element('td', { className: 'number' }, verdictBadge(variable.verdict))))))));
}
