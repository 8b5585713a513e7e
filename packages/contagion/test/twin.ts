// The slow and obvious twin of the engines. It works out every rate of every node afresh at each event or
// step, from functions that share nothing with the language.

/**
 * `neighbours[i]` lists `[j, weight]` for each link from j to i. A flow has `from`, `to`, and either
 * `rate(counts, degree, t)` with a `most(counts, degree)` that it never exceeds, or `delay(random)`.
 * Returns each stock's total at each of `times`.
 */
export function twin({ neighbours, flows, start, infected, times, parameters }, random) {
  const { dilution = 0, mobility = 0, d = 0, diffusion, solver, dt = 1 } = parameters;
  const choose = (items) => items[Math.floor(random() * items.length)];
  const shuffled = (items) =>
    items
      .map((item) => [random(), item])
      .sort((a, b) => a[0] - b[0])
      .map(([, item]) => item);
  const entering = (stock, now) => {
    const dues = flows
      .filter((flow) => flow.from === stock && flow.delay)
      .map(({ to, delay }) => ({ to, due: now + delay(random) }));
    return { stock, due: Infinity, ...dues.sort((a, b) => a.due - b.due)[0] };
  };
  const seeds = start.flatMap((count, stock) => Array(stock === 0 ? 0 : count).fill(stock));
  let nodes = shuffled(
    neighbours.map((_, i) =>
      i < seeds.length ? entering(seeds[i], 0) : random() < dilution ? null : entering(0, 0),
    ),
  );

  const around = (i) => {
    const counts = start.map(() => 0);
    for (const [j, weight] of neighbours[i]) if (nodes[j]) counts[nodes[j].stock] += weight;
    return [counts, neighbours[i].length];
  };
  const flowsAt = (i) => flows.filter((flow) => flow.rate && flow.from === nodes[i]?.stock);
  const emptiesAround = (i) => neighbours[i].map(([j]) => j).filter((j) => !nodes[j]);
  const exchange = (i, j) => j !== undefined && ([nodes[i], nodes[j]] = [nodes[j], nodes[i]]);
  const partnerOf = (i) =>
    choose(
      neighbours[i].flatMap(([j]) =>
        Array(diffusion === 'biased' ? neighbours[j].length : 1).fill(j),
      ),
    );

  let now = 0;
  function runEvents(until) {
    for (;;) {
      const events = nodes.flatMap((individual, i) => {
        if (!individual) return [];
        const here = around(i);
        return [
          ...flowsAt(i).map(({ to, rate, most = rate }) => [
            most(...here),
            () => random() * most(...here) < rate(...here, now) && (nodes[i] = entering(to, now)),
          ]),
          [mobility, () => exchange(i, choose(emptiesAround(i)))],
          [infected.includes(individual.stock) ? d : 0, () => exchange(i, partnerOf(i))],
        ];
      });
      const total = events.reduce((sum, [rate]) => sum + rate, 0);
      const next = now - Math.log(1 - random()) / total;
      const due = Math.min(...nodes.map((individual) => individual?.due ?? Infinity));
      now = Math.min(next, due, until);
      if (due === now) {
        const i = nodes.findIndex((individual) => individual?.due === due);
        nodes[i] = entering(nodes[i].to, now);
      } else if (next === now) {
        let mark = random() * total;
        events.find(([rate]) => (mark -= rate) < 0)[1]();
      } else return;
    }
  }

  function runSteps(until) {
    for (; now < until; now += dt) {
      nodes = nodes.map((individual, i) => {
        let mark = random();
        const flow = flowsAt(i).find(({ rate }) => (mark -= dt * rate(...around(i), now)) < 0);
        const to = flow?.to ?? (individual?.due <= now + dt ? individual.to : undefined);
        return to === undefined ? individual : entering(to, now + dt);
      });
      const wishes = nodes.map((individual, i) => [
        i,
        individual && random() < mobility * dt ? choose(emptiesAround(i)) : undefined,
      ]);
      for (const [i, j] of shuffled(wishes)) if (!nodes[j]) exchange(i, j);
      for (const individual of shuffled(nodes.filter((one) => infected.includes(one?.stock))))
        if (random() < d * dt)
          exchange(nodes.indexOf(individual), partnerOf(nodes.indexOf(individual)));
    }
  }

  return times.map((time) => {
    (solver === 'agents' ? runSteps : runEvents)(time);
    return start.map(
      (_, stock) => nodes.filter((individual) => individual?.stock === stock).length,
    );
  });
}
