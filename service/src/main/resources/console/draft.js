// The model in the editor: loading it, checking it as it is typed, and saving it.
import { call, modelPath, query } from './api.js';
import { byId, confirmed, element, fill } from './dom.js';
import { onEdit, setSource, showFaults, source } from './editor.js';
import { showPlan } from './plan.js';
import { clearModelFields, methodOptions, planOptions, showFields } from './settings.js';

const CHECK_DELAY_MS = 250;
const ORIGINS = { uploaded: 'Yours', folder: 'From the models folder', bundled: 'Bundled' };

let models = [];
let saved = null;
let checks = 0;
let timer;

export const modelName = () => saved?.name;

export const isEdited = () => saved != null && source() !== saved.source;

/** Refreshes the menu, and resolves to the models' names. */
export async function listModels() {
  ({ models } = await call('GET', '/v1/models'));
  fill(byId('model'), Object.entries(ORIGINS)
    .map(([origin, label]) => element('optgroup', { label },
      models.filter(model => model.origin === origin).map(({ name }) => element('option', {}, name))))
    .filter(group => group.children.length > 0));
  byId('model').value = modelName();
  return models.map(model => model.name);
}

function showSignature(signature) {
  const names = items => items.map(item => item.name).join(', ') || '()';
  fill(byId('signature'), `${names(signature.inputs)} → ${names(signature.outputs)}`);
  showPlan(byId('plan'), signature.plan);
  showFields(signature);
}

function showEdited() {
  byId('edited').hidden = !isEdited();
}

/** An upload would hide a bundled model or one in the folder, so an edit of those gets a free name. */
function nameForEdits({ name, origin }) {
  let free = origin === 'uploaded' ? name : `${name}-edited`;
  for (let n = 2; origin !== 'uploaded' && models.some(model => model.name === free); n++) free = `${name}-edited-${n}`;
  return free;
}

function remember(model) {
  // A text area turns every line end into \n.
  saved = { name: model.name, source: model.source.replace(/\r\n?/g, '\n') };
  byId('model').value = model.name;
  byId('name').value = nameForEdits(model);
  history.replaceState(null, '', `#/models/${model.name}`);
  showEdited();
}

export async function loadModel(name) {
  const model = await call('GET', modelPath(name) + query(methodOptions()));
  checks++;
  setSource(model.source);
  remember(model);
  clearModelFields();
  showSignature(model);
}

/** Resolves to the signature, or to null if the source has errors. A later check's findings replace an earlier one's. */
export async function check() {
  clearTimeout(timer);
  const mine = ++checks;
  try {
    const signature = await call('POST', `/v1/check${query(planOptions())}`, source());
    if (mine === checks) {
      showFaults([]);
      showSignature(signature);
    }
    return signature;
  } catch (problem) {
    if (mine === checks) {
      showFaults(problem.diagnostics ?? [problem]);
      fill(byId('plan'));
    }
    return null;
  }
}

/** Uploads any edits. Resolves to false if the user would rather not replace another model. */
export async function save() {
  if (!isEdited()) return true;
  const name = byId('name').value.trim();
  if (!name) throw new Error('Give the edited model a name, under its source.');
  const taken = (await listModels()).includes(name) && name !== saved.name;
  if (taken && !(await confirmed(`There is already a model called ${name}.`, 'Replace it'))) return false;
  const model = await call('PUT', modelPath(name), source());
  await listModels();
  remember(model);
  return true;
}

export function replaceSource(text) {
  setSource(text);
  showEdited();
  return check();
}

onEdit(() => {
  showEdited();
  checks++;
  clearTimeout(timer);
  timer = setTimeout(check, CHECK_DELAY_MS);
});
byId('revert').onclick = () => replaceSource(saved.source);
byId('method').onchange = () => {
  byId('fallback').disabled = byId('method').value !== 'ssi';
  check();
};
byId('fallback').onchange = check;
byId('entry').onchange = check;
addEventListener('beforeunload', event => {
  if (isEdited()) event.preventDefault();
});
