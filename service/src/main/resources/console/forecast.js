// The forecast's controls, and the asking for it.
import { call, sessionPath } from './api.js';
import { element, fill, hint } from './dom.js';

export class Forecast {
  #session;
  #inputs;
  #steps;
  #future = element('input', { name: 'future', spellcheck: false });
  #futureField = element('label', { className: 'future', hidden: true }, 'given', this.#future);
  #note = hint('');
  /** The inputs that the model has turned out to need. */
  #needed = new Set();
  #typed = false;

  constructor(session, inputs, steps, onChange) {
    this.#session = session;
    this.#inputs = inputs;
    this.#steps = element('input', { name: 'steps', className: 'steps', type: 'number', min: 0, value: steps });
    this.node = element('div', { className: 'row forecast' },
      element('label', {}, 'Forecast', this.#steps, 'steps'), this.#futureField, this.#note);
    this.#steps.onchange = this.#future.onchange = onChange;
    this.#future.oninput = () => { this.#typed = true; };
  }

  get steps() {
    return Number(this.#steps.value);
  }

  get givenInputs() {
    return !this.#futureField.hidden;
  }

  /**
   * Resolves to the forecast, which is empty if there is none. An input that the model needs is held at its latest
   * value, until the user gives another.
   */
  async fetch(latest) {
    try {
      const forecast = this.steps === 0 ? [] : await this.#ask(latest);
      fill(this.#note, this.#needed.size > 0 && !this.#typed && 'as in the latest tick');
      return forecast;
    } catch (problem) {
      if (problem.code === 'missing_input') this.#futureField.hidden = false;
      this.#future.placeholder = 'future inputs, as JSON';
      fill(this.#note, `No forecast: ${problem.message}`);
      return [];
    }
  }

  async #ask(latest) {
    if (!this.#typed && this.#needed.size > 0) {
      this.#future.value = JSON.stringify(Object.fromEntries([...this.#needed].map(name => [name, latest.get(name)])));
      this.#futureField.hidden = false;
    }
    const request = `{"steps": ${this.steps}, "inputs": ${this.#future.value.trim() || '{}'}}`;
    try {
      return (await call('POST', `${sessionPath(this.#session)}/forecast`, request)).forecast;
    } catch (problem) {
      // The message names the missing input first, and may go on to name the reading that needs it.
      const input = problem.code === 'missing_input' && problem.message.split('`')
        .map(quoted => this.#inputs.find(({ name }) => name === quoted)).find(Boolean);
      // A list is that step's events, and to repeat them would be to invent readings.
      if (!input || this.#typed || this.#needed.has(input.name) || !latest.has(input.name) || input.type.endsWith(' list')) {
        throw problem;
      }
      this.#needed.add(input.name);
      return this.#ask(latest);
    }
  }
}
