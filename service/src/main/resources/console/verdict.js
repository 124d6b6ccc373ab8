// Says whether the model predicted its readings well: a badge, and the words behind it.
import { announce, badge, element, fill, formatCount, hint, message, sentence } from './dom.js';

const BADGES = { ok: ['good', 'fits the data'], misfit: ['error', 'does not fit the data'], too_few: ['', 'too few readings'] };

function counts({ summary, readings, in_band: inBand, coverage, gaps }) {
  const band = readings > 0
    ? `: ${formatCount(inBand)} of ${formatCount(readings)} (${Math.round(100 * coverage)}%) lay in their 90% band` : '';
  return sentence(summary + band) + (gaps > 0 ? ` ${formatCount(gaps)} ${gaps > 1 ? 'steps have' : 'step has'} no reading.` : '');
}

export class Verdict {
  badge = element('span', { className: 'verdict', hidden: true });
  node = element('div', { className: 'findings' });
  misfit = false;

  #show(tone, text) {
    this.badge.hidden = false;
    fill(this.badge, badge(tone, text));
  }

  decline() {
    this.#show('', 'not checked');
    fill(this.node, hint('No reading has both a value and a prediction, so the model cannot be judged.'));
  }

  async fetch(series, signal) {
    try {
      this.#show('', 'checking…');
      const verdict = await series.ask('assess', {}, signal,
        ({ done }) => done > 0 && this.#show('', `checking… ${Math.floor(100 * done)}%`));
      this.misfit = verdict.status === 'misfit';
      this.#show(...BADGES[verdict.status] ?? ['', verdict.status]);
      fill(this.node, element('p', {}, hint(counts(verdict))),
        verdict.findings.map(({ name, message: text }) => message('error', `${name}: ${text}`)));
    } catch (problem) {
      this.#show('warning', 'not checked');
      if (!signal.aborted) fill(this.node, message('warning', `No verdict: ${problem.message}`));
    }
    if (!signal.aborted) announce([...this.node.children].map(part => part.textContent).join(' '));
  }
}
