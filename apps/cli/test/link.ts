import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { onTestFinished } from 'vitest';

/** A TCP relay on loopback that a test can cut and restore. Set `target` to the port behind it. */
export async function openLink() {
  const sockets = new Set();
  let state = 'up';
  const server = createServer((near) => {
    if (state === 'down') return near.destroy();
    const far = connect(link.target, '127.0.0.1');
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from.on('data', (bytes) => (link.traffic.push(bytes), to.write(bytes)));
      from.on('error', () => undefined);
      from.on('close', () => (sockets.delete(from), to.end()));
      if (state === 'mute') from.pause();
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const link = {
    port: server.address().port,
    target: 0,
    traffic: [],
    /** `mute` holds every byte without telling either side; `down` resets the connections. */
    set(next) {
      state = next;
      for (const socket of sockets)
        socket[{ up: 'resume', mute: 'pause', down: 'resetAndDestroy' }[next]]();
    },
  };
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return link;
}
