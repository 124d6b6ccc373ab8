// The choice of data: a bundled model's sample, or the user's file. The server reads both.
import { call, modelPath, Problem, query } from './api.js';
import { byId, element, fill } from './dom.js';
import { clearFileOptions, fileOptions } from './settings.js';

/** No model can have this name. */
const OWN_FILE = '/';
const SAMPLE_TAGS = new Map([['nile', 'year']]);

const select = byId('data');
let samples = [];
let file = null;

function list(chosen) {
  fill(select,
    element('option', { value: '', hidden: true }, 'none yet'),
    file && element('option', { value: OWN_FILE }, file.name),
    samples.map(name => element('option', { value: name }, `${name} sample`)));
  select.value = chosen;
}

select.addEventListener('change', () => clearFileOptions(SAMPLE_TAGS.get(select.value)));

export async function listSamples() {
  samples = (await (await fetch('/console/samples')).text()).split('\n');
  list('');
}

/** A model gets its own sample, or that of the model that it is named after. Failing both, it gets the user's file. */
export function chooseDataFor(model) {
  const sample = samples.findLast(name => model === name || model.startsWith(`${name}-`));
  list(sample ?? (file ? OWN_FILE : ''));
  clearFileOptions(SAMPLE_TAGS.get(sample));
}

export function chooseFile(chosen) {
  const again = select.value === OWN_FILE;
  file = chosen;
  list(OWN_FILE);
  if (!again) clearFileOptions();
}

/** Resolves to the data's name, and its ticks, lines and notices. */
export async function readTicks(model) {
  if (!select.value) throw new Error('This model has no sample data. Open a CSV or JSON Lines file of your own.');
  const name = select.selectedOptions[0].text;
  const bytes = select.value === OWN_FILE
    ? await file.arrayBuffer().catch(() => { throw new Error(`${name} has changed or moved. Open it again.`); })
    : await fetch(`/console/samples/${select.value}`).then(response => response.arrayBuffer(), () => {
      throw new Error('The server cannot be reached.');
    });
  try {
    const read = await call('POST', `${modelPath(model)}/read${query(fileOptions())}`, bytes);
    if (read.ticks.length === 0) throw new Problem({ message: 'there is a header, but no ticks' });
    return { name, ...read };
  } catch (problem) {
    let advice = problem.code === 'limit_exceeded' ? '. The command hoist run takes a file of any size.' : '';
    if (/--(map|tag|dt|decimal)/.test(problem.message)) {
      byId('file-options').open = true;
      advice = '. Here these options are under Settings, in “Columns of the file”.';
    }
    throw new Error(`${name}: ${problem.message}${advice}`);
  }
}
