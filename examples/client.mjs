// Filters four readings of the Nile over a WebSocket. It needs Node.js 22, or 20.10 with --experimental-websocket.
const base = process.env.HOIST_URL ?? 'http://127.0.0.1:8080';
const token = process.env.HOIST_TOKEN;
const headers = token ? { Authorization: `Bearer ${token}` } : {};
const flows = [1120, 1160, null, 1210]; // null is a missing reading

const body = JSON.stringify({ model: 'nile', idle_ttl_seconds: 600 });
const response = await fetch(`${base}/v1/sessions`, { method: 'POST', headers, body });
const session = await response.json();
if (!response.ok) throw new Error(session.message);

// A standard WebSocket cannot set a header, so the token goes as a subprotocol.
const protocols = token ? ['hoist.v1', `hoist.bearer.${Buffer.from(token).toString('base64url')}`] : [];
const socket = new WebSocket(`${base.replace(/^http/, 'ws')}/v1/sessions/${session.id}/stream`, protocols);
let answered = 0;

socket.onopen = () => flows.forEach(flow => socket.send(JSON.stringify({ inputs: { flow } })));
socket.onmessage = ({ data }) => {
  const reply = JSON.parse(data);
  if (reply.type === 'error') throw new Error(reply.message);
  const { mean, variance } = reply.outputs.level;
  console.log(`step ${reply.step}: level ${mean.toFixed(1)}, sd ${Math.sqrt(variance).toFixed(1)}`);
  if (++answered === flows.length) socket.close();
};
socket.onclose = socket.onerror = () => {
  if (answered < flows.length) throw new Error('the connection was lost');
};
