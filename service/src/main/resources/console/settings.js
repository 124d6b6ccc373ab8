// The fields that become a session's settings and the file reader's options.
import { parse } from './api.js';
import { byId, element, fill } from './dom.js';

const LONG_VALUE_CHARS = 16;

const text = id => byId(id).value.trim();
const changed = id => [...byId(id).querySelectorAll('input')].filter(input => input.value !== input.defaultValue);

/** Replaces a group's fields, and keeps what the user has typed into those that remain as they were. */
function refill(id, fields) {
  const typed = new Map(changed(id).map(input => [input.name, input]));
  fill(byId(id), fields.map(({ label, ...properties }) => {
    const input = element('input', { spellcheck: false, ...properties });
    if (typed.get(input.name)?.defaultValue === input.defaultValue) input.value = typed.get(input.name).value;
    return element('label', { className: input.defaultValue.length > LONG_VALUE_CHARS ? 'whole' : '' }, label, input);
  }));
}

export function showFields({ parameters, inputs }) {
  refill('parameters', parameters.map(({ name, type, value }) =>
    ({ label: name, name, title: type, defaultValue: JSON.stringify(value) })));
  refill('mapping', inputs.map(({ name }) =>
    ({ label: `Column for ${name}`, name, defaultValue: name, placeholder: 'none' })));
  byId('dt-field').hidden = !inputs.some(input => input.name === 'dt');
}

export function clearModelFields() {
  fill(byId('parameters'));
  byId('entry').value = '';
  byId('to-fit').value = '';
}

/** What the user has put into the constants' fields, by name. */
export const parameterTexts = () => new Map(changed('parameters').map(({ name, value }) => [name, value]));

/** The constants that are not named go back to the source's values. */
export function setParameterTexts(texts) {
  for (const input of byId('parameters').querySelectorAll('input')) input.value = texts.get(input.name) ?? input.defaultValue;
}

/** Undefined leaves the choice to the server. */
export const constantsToFit = () => text('to-fit').match(/[^\s,]+/g) ?? undefined;

/** The options suit one file, so another starts from none. */
export function clearFileOptions(tag = '') {
  changed('mapping').forEach(input => { input.value = input.defaultValue; });
  byId('tag').value = tag;
  byId('dt').value = '';
  byId('decimal').value = '';
}

function valueOf(name, typed) {
  try {
    // The language writes 1. and people write .5, and JSON allows neither.
    return parse(typed.replace(/(\d)\.(?!\d)/g, '$1').replace(/(?<!\d)\.(\d)/g, '0.$1'));
  } catch {
    throw new Error(`${name} must be a value in JSON, such as 2.5, true or [1, 2], but is '${typed}'`);
  }
}

/** The other methods always draw, so they leave the fallback unset. */
const fallback = () => (text('method') === 'ssi' ? text('fallback') : '');

export const methodOptions = () => [['method', text('method')], ['fallback', fallback()]];
export const planOptions = () => [['entry', text('entry')], ...methodOptions()];

/** Only changed parameters are sent, so that the constants defined from them follow. */
export function sessionSettings() {
  return {
    entry: text('entry') || undefined,
    method: text('method'),
    fallback: fallback() || undefined,
    particles: valueOf('Particles', text('particles')),
    seed: valueOf('Seed', text('seed')),
    params: Object.fromEntries(changed('parameters').map(({ name, value }) => [name, valueOf(name, value)])),
  };
}

export function fileOptions() {
  return [
    ...changed('mapping').map(({ name, value }) => ['map', `${name}=${value.trim()}`]),
    ['dt', byId('dt-field').hidden ? '' : text('dt')],
    ...['entry', 'tag', 'decimal'].map(id => [id, text(id)]),
  ];
}
