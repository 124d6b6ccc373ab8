// Calls the server, and asks for its token when it wants one.
import { ask, byId } from './dom.js';

const TOKEN_KEY = 'hoist.token';
let asking = null;

/** A refusal by the server, with the fields of its problem or error message. */
export class Problem extends Error {
  constructor(fields) {
    super(fields.message);
    Object.assign(this, { code: fields.code, line: fields.line, diagnostics: fields.diagnostics });
  }
}

/** Keeps the digits of a 64-bit integer, such as a seed or a timestamp in nanoseconds, that a double would round. */
export function parse(text) {
  if (!/\d{16}/.test(text.replace(/\.\d+/g, ''))) return JSON.parse(text);
  return JSON.parse(text, (key, value, { source } = {}) =>
    (!Number.isSafeInteger(value) && /^-?\d+$/.test(source) ? JSON.rawJSON(source) : value));
}

async function askForToken(refused) {
  byId('token-wrong').hidden = refused == null;
  byId('token').value = '';
  await ask(byId('token-dialog'));
  const token = byId('token').value.trim();
  if (/^[!-~]+$/.test(token)) sessionStorage.setItem(TOKEN_KEY, token);
  else sessionStorage.removeItem(TOKEN_KEY);
  asking = null;
}

/** Resolves to the response, unless it is a refusal. */
export async function request(method, path, body, options = {}) {
  for (;;) {
    const token = sessionStorage.getItem(TOKEN_KEY);
    const headers = { ...options.headers, ...(token && { Authorization: `Bearer ${token}` }) };
    const response = await fetch(path, { method, body, ...options, headers }).catch(() => {
      throw new Problem({ code: 'unreachable', message: 'The server cannot be reached.' });
    });
    if (response.ok) return response;
    if (response.status !== 401) {
      throw new Problem(await response.json().catch(() => ({ message: `The server answered ${response.status}.` })));
    }
    if (token === sessionStorage.getItem(TOKEN_KEY)) await (asking ??= askForToken(token));
  }
}

/** Resolves to the answer's JSON, or to null if it has none. */
export async function call(method, path, body) {
  const response = await request(method, path, body);
  return response.status === 204 ? null : parse(await response.text());
}

export const modelPath = name => `/v1/models/${encodeURIComponent(name)}`;

export const sessionPath = id => `/v1/sessions/${encodeURIComponent(id)}`;

/** A query string from [name, value] pairs, without those that are empty. */
export const query = pairs => `?${new URLSearchParams(pairs.filter(([, value]) => value))}`;

export function openSocket(path) {
  const protocols = ['hoist.v1'];
  const token = sessionStorage.getItem(TOKEN_KEY);
  if (token) {
    protocols.push(`hoist.bearer.${btoa(token).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')}`);
  }
  return new WebSocket(location.origin.replace(/^http/, 'ws') + path, protocols);
}
