// The switch that shows each step's posterior given the whole series.
import { announce, element, fill } from './dom.js';
import { History } from './history.js';

/** Where each stage begins and ends on the way from 0 to 1. */
const STAGES = { filtering: [0, 0.4], smoothing: [0.4, 0.8], posterior: [0.8, 1] };

/** The switch keeps its position from one run to the next. */
let wanted = false;

export class Smoothing {
  #switch = element('input', { type: 'checkbox', name: 'smoothed', role: 'switch', checked: wanted, disabled: true });
  #bar = element('progress', { hidden: true, ariaLabel: 'Smoothing' });
  note = element('span', { className: 'hint smoothing-note' });
  node = element('span', { className: 'row smoothing' }, element('label', {}, this.#switch, 'Smoothed'), this.#bar);
  #history;
  #onChange;
  #series = null;
  #smoothed = null;
  #asking = null;

  /** It sets the history's `smoothed`, and then calls back. */
  constructor(history, onChange) {
    this.#history = history;
    this.#onChange = onChange;
    this.#switch.onchange = () => {
      wanted = this.#switch.checked;
      this.#update();
    };
  }

  /** Enables the switch, once it is known which ticks the run has applied. */
  offer(series) {
    this.#series = series;
    this.#switch.disabled = false;
    this.#update();
  }

  async #update() {
    this.close();
    fill(this.note);
    const { signal } = (this.#asking = new AbortController());
    try {
      if (this.#switch.checked) this.#smoothed ??= await this.#fetch(signal);
    } catch (problem) {
      if (signal.aborted) return;
      this.#switch.checked = wanted = false;
      fill(this.note, `Not smoothed: ${problem.message}`);
      announce(this.note.textContent);
    }
    this.#bar.hidden = true;
    this.#history.smoothed = this.#switch.checked ? this.#smoothed : null;
    this.#onChange();
  }

  async #fetch(signal) {
    const { signature, levels } = this.#history;
    const smoothed = new History(signature, levels);
    Object.assign(this.#bar, { hidden: false, value: 0 });
    await this.#series.ask('smooth', { quantiles: levels }, signal, line => {
      if (line.type === 'posterior') smoothed.add(line, {});
      const [from, to] = STAGES[line.stage ?? line.type] ?? [this.#bar.value, this.#bar.value];
      this.#bar.value = from + (to - from) * (line.done ?? line.step / this.#series.data.ticks.length);
    });
    return smoothed;
  }

  close() {
    this.#asking?.abort();
  }
}
