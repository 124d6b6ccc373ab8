// Builds the page from nodes and text. Nothing in the console parses a string as markup.

export const byId = id => document.getElementById(id);

/** An element with these properties. Strings among the children become text, and null or false is left out. */
export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  fill(node, ...children);
  return node;
}

export function fill(node, ...children) {
  node.replaceChildren(...children.flat().filter(child => child != null && child !== false));
}

/** The tone is 'error', 'warning' or '' for a notice. */
export const message = (tone, text) => element('p', { className: `message ${tone}` }, text);

export const badge = (tone, text) => element('span', { className: `badge ${tone}` }, text);

export const hint = text => element('span', { className: 'hint' }, text);

export const figure = (name, label, value) =>
  element('span', { className: `figure-${name}` }, hint(label), ' ', element('b', {}, value));

/** Has a screen reader say the text. */
export const announce = text => fill(byId('announcer'), text);

export const asText = value => (typeof value === 'string' ? value : JSON.stringify(value));

export const sentence = text => `${text[0].toUpperCase()}${text.slice(1)}${/[.?!]$/.test(text) ? '' : '.'}`;

export const formatCount = count => count.toLocaleString('en');

/** Six significant digits at most. */
export function formatNumber(value) {
  if (value == null) return '–';
  const rounded = Number(value.toPrecision(6));
  const size = Math.abs(rounded);
  return size !== 0 && (size < 1e-3 || size >= 1e9) ? Number(value.toPrecision(4)).toExponential() : String(rounded);
}

/** Opens a dialog, and resolves to the value of the button that closed it. */
export function ask(dialog) {
  dialog.returnValue = '';
  dialog.showModal();
  return new Promise(resolve => dialog.addEventListener('close', () => resolve(dialog.returnValue), { once: true }));
}

export async function confirmed(question, action) {
  fill(byId('confirm-question'), question);
  fill(byId('confirm'), action);
  return (await ask(byId('confirm-dialog'))) === 'yes';
}

export const pause = milliseconds => new Promise(resolve => setTimeout(resolve, milliseconds));
