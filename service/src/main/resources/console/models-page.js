// The first page: choose a model and data, and run one on the other or fit it.
import { call, sessionPath } from './api.js';
import { chooseDataFor, chooseFile, listSamples, readTicks } from './data.js';
import { byId, confirmed, fill, message } from './dom.js';
import { check, isEdited, listModels, loadModel, modelName, save } from './draft.js';
import { showFaults } from './editor.js';
import { feed } from './feed.js';
import { clearFit, fitConstants } from './fit.js';
import { Results } from './results.js';
import { Series } from './series.js';
import { sessionSettings } from './settings.js';

const FIRST_MODEL = 'nile';
/** The console deletes its session at the next run. This clears up after a tab that was closed. */
const SESSION_TTL_SECONDS = 3600;

const button = byId('run');
const fitButton = byId('fit');
const messages = byId('run-messages');
let running = null;
let fitting = false;
let shown = null;

const report = problem => messages.prepend(message('error', problem.message));

function discard(session) {
  call('DELETE', sessionPath(session.id)).catch(() => { /* Its time to live will end it. */ });
}

function clearResults() {
  if (shown) {
    shown.results.close();
    discard(shown.session);
  }
  shown = null;
  byId('welcome').hidden = false;
}

function stop() {
  running?.abort();
  running = null;
  fitting = false;
  fill(button, 'Run');
  fill(fitButton, 'Fit');
}

async function requireSaved() {
  const signature = await check();
  if (!signature) throw new Error('The model has an error, which is shown under its source.');
  return (await save()) ? signature : null;
}

async function stream(series, signature, signal) {
  const { model, settings, data } = series;
  const session = await call('POST', '/v1/sessions', JSON.stringify({
    ...settings,
    model,
    id: `console-${crypto.getRandomValues(new Uint32Array(1))[0].toString(36)}`,
    quantiles: [0.05, 0.95],
    predictions: true,
    durable: false,
    idle_ttl_seconds: SESSION_TTL_SECONDS,
  }));
  if (signal.aborted) {
    discard(session);
    return;
  }
  fill(messages, data.notices.map(notice => message('', `${data.name}: ${notice}`)));
  byId('welcome').hidden = true;
  const results = new Results(byId('run-results'), session, signature, data.ticks.length);
  shown = { session, results };
  const refused = await feed(session.id, data.ticks, results, signal);
  if (refused && !signal.aborted) {
    const { error, index } = refused;
    if (error.line) showFaults([error]);
    report({ message: `${data.name}: line ${data.lines[index]}: ${error.message}` });
  }
  await results.conclude(series, signal);
}

/** Ends what is running, and does the work with the saved model and its data. Resolves to whether it got to its end. */
async function begin(work, showRunning) {
  stop();
  const mine = (running = new AbortController());
  const { signal } = mine;
  showRunning();
  fill(messages);
  try {
    const signature = await requireSaved();
    if (!signature) return false;
    const [model, settings] = [modelName(), sessionSettings()];
    const series = new Series(model, settings, await readTicks(model));
    signal.throwIfAborted();
    await work(series, signature, signal);
    return !signal.aborted;
  } catch (problem) {
    if (!signal.aborted) report(problem);
    return false;
  } finally {
    if (running === mine) stop();
  }
}

const run = () => begin(stream, () => {
  fill(button, 'Stop');
  clearResults();
});

function runAfterUndo() {
  fitButton.focus();
  run();
}

async function fit() {
  const fitted = await begin((series, signature, signal) => fitConstants(series, signature, signal, runAfterUndo), () => {
    fitting = true;
    fill(fitButton, 'Cancel');
  });
  if (fitted) await run();
}

/** A fit is of one source, one set of values and one series, so it ends when any of them changes. */
function dropFit() {
  if (fitting) stop();
  clearFit();
}

async function open(name) {
  if (isEdited() && !(await confirmed(`Your edits to ${modelName()} are not saved.`, 'Discard them'))) {
    byId('model').value = modelName();
    return;
  }
  stop();
  clearResults();
  clearFit();
  fill(messages);
  button.disabled = fitButton.disabled = true;
  try {
    await loadModel(name);
    chooseDataFor(name);
  } finally {
    byId('model').value = modelName();
    button.disabled = fitButton.disabled = !modelName();
  }
}

/** Loads one model at a time, so that the last one chosen is the one that stays. */
let opening = Promise.resolve();
const openInTurn = name => (opening = opening.then(() => open(name)).catch(report));

export async function showModels(name) {
  await listModels();
  if (!modelName()) await listSamples();
  if (!modelName() || (name && name !== modelName())) await openInTurn(name || FIRST_MODEL);
}

function runFile(file) {
  if (!file || !modelName()) return;
  if (byId('models').hidden) location.hash = '#/models';
  chooseFile(file);
  dropFit();
  run();
}

button.onclick = () => (running && !fitting ? stop() : run());
fitButton.onclick = () => (fitting ? stop() : fit());
for (const id of ['source', 'parameters', 'data', 'entry', 'file-options']) byId(id).addEventListener('input', dropFit);
byId('revert').addEventListener('click', dropFit);
byId('model').onchange = event => openInTurn(event.target.value);
byId('save').onclick = () => {
  fill(messages);
  requireSaved().catch(report);
};
byId('choose').onclick = () => byId('file').click();
byId('file').onchange = ({ target }) => {
  runFile(target.files[0]);
  target.value = '';
};
byId('models').addEventListener('keydown', event => {
  const inSettings = event.target.matches('.fields input');
  if (event.key === 'Enter' && (event.ctrlKey || event.metaKey || inSettings) && !button.disabled) {
    event.preventDefault();
    if (event.target.id === 'to-fit') fit();
    else run();
  }
});
for (const type of ['dragover', 'dragleave', 'drop']) {
  addEventListener(type, event => {
    if (!event.dataTransfer.types.includes('Files')) return;
    event.preventDefault();
    document.body.classList.toggle('dropping', type === 'dragover');
    if (type === 'drop') runFile(event.dataTransfer.files[0]);
  });
}
