// Sends a file's ticks over a session's WebSocket, slowly enough to watch.
import { openSocket, parse, sessionPath } from './api.js';
import { pause } from './dom.js';

const FRAMES = 50;
const FRAME_MS = 40;
/** Well within the server's default limits on a message. */
const MAX_FRAME_TICKS = 2000;
const MAX_FRAME_CHARS = 200_000;

/** The next event of the type. It fails if the socket closes first. */
function next(socket, type) {
  return new Promise((resolve, reject) => {
    socket[`on${type}`] = resolve;
    socket.onclose = () => reject(new Error('The connection to the server was lost.'));
    if (socket.readyState === WebSocket.CLOSED) socket.onclose();
  });
}

/** Each tick names its step, so that none is applied after one that failed. */
function frameFrom(ticks, start, frames) {
  const end = Math.min(ticks.length, start + Math.min(Math.ceil(ticks.length / frames), MAX_FRAME_TICKS));
  const texts = [];
  for (let i = start, chars = 0; i < end && chars < MAX_FRAME_CHARS; i++) {
    texts.push(JSON.stringify({ ...ticks[i], step: i + 1 }));
    chars += texts.at(-1).length;
  }
  return `[${texts.join()}]`;
}

/** Stops at the first tick that is refused, and resolves to its index and error. */
export async function feed(id, ticks, results, signal) {
  const socket = openSocket(`${sessionPath(id)}/stream`);
  const paced = !matchMedia('(prefers-reduced-motion: reduce)').matches;
  try {
    await next(socket, 'open');
    for (let index = 0; index < ticks.length && !signal.aborted;) {
      // A hidden tab's timers fire once a second at best.
      const frameOver = paced && !document.hidden && pause(FRAME_MS);
      socket.send(frameFrom(ticks, index, paced ? FRAMES : 1));
      for (const reply of [parse((await next(socket, 'message')).data)].flat()) {
        if (reply.type === 'error') return { index, error: reply };
        results.add(reply, ticks[index++].inputs);
      }
      if (paced) await results.forecastIfCheap();
      await frameOver;
    }
    return null;
  } finally {
    socket.close();
    await results.forecast();
  }
}
