// Has the server fit, smooth or assess a whole series, and follows its answer line by line.
import { modelPath, parse, Problem, request } from './api.js';

/** Yields the lines that each piece of the body completes. */
async function* linesOf(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = ''; ;) {
    const { value, done } = await reader.read().catch(() => ({ done: true }));
    if (done) return;
    const lines = (rest + value).split('\n');
    rest = lines.pop();
    yield lines;
  }
}

/** The ticks of some data, under one model and its settings. */
export class Series {
  constructor(model, settings, data) {
    Object.assign(this, { model, settings, data });
  }

  /** The same, up to a tick that was refused. */
  first(count) {
    return new Series(this.model, this.settings, { ...this.data, ticks: this.data.ticks.slice(0, count) });
  }

  /** Resolves to the answer's last line. The listener gets the progress and the posteriors before it. */
  async ask(task, more, signal, listener) {
    const body = JSON.stringify({ ...this.settings, ...more, ticks: this.data.ticks });
    const response = await request('POST', `${modelPath(this.model)}/${task}`, body,
      { signal, headers: { Accept: 'application/x-ndjson' } }).catch(problem => { throw this.#placed(problem); });
    let answer = null;
    for await (const lines of linesOf(response)) {
      signal.throwIfAborted();
      for (const line of lines.map(parse)) {
        if (line.type === 'error') throw this.#placed(new Problem(line));
        if (line.type === 'progress' || line.type === 'posterior') listener(line);
        else answer = line;
      }
    }
    signal.throwIfAborted();
    if (!answer) throw new Problem({ message: 'The connection to the server was lost.' });
    return answer;
  }

  /** The server counts ticks, and the user knows the file's lines. */
  #placed(problem) {
    problem.message = problem.message.replace(/^(?:tick|step) (\d+): /,
      (whole, step) => `${this.data.name}: line ${this.data.lines[step - 1]}: `);
    return problem;
  }
}
