/**
 * The rules of sis-network as docs/sis-network.md states them, with every rate listed anew at every
 * event, and random waits. `watch` sees each state and its duration, and returns whether to go on.
 */
export function gillespie(
  lists,
  { lambda, d, diffusion, process, source },
  infected,
  random,
  watch,
) {
  const weight = (node) => (diffusion === 'biased' ? lists[node].length : 1);
  for (;;) {
    const events = [];
    for (const node of infected) {
      const total = lists[node].reduce((sum, other) => sum + weight(other), 0);
      if (node !== source) events.push({ rate: 1, heals: node });
      for (const other of lists[node].filter((candidate) => !infected.has(candidate))) {
        events.push({
          rate: process === 'contact' ? lambda / lists[node].length : lambda,
          falls: other,
        });
        if (node !== source)
          events.push({ rate: (d * weight(other)) / total, heals: node, falls: other });
      }
    }
    const rate = events.reduce((sum, event) => sum + event.rate, 0);
    if (!watch(infected, -Math.log(1 - random()) / rate)) return;
    let rest = random() * rate;
    const { heals, falls } = events.find((event) => (rest -= event.rate) < 0);
    infected.delete(heals);
    if (falls !== undefined) infected.add(falls);
  }
}
