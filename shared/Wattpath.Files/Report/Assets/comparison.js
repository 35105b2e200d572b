// Several plans of one day, side by side and measured against the first.

const { alternatives } = data;
const baseline = alternatives[0].summary;
const missed = summary => summary.rejected + summary.late + summary.lost;
const inCurrency = heading => baseline.currency ? `${heading} (${baseline.currency})` : heading;

function drawTotals() {
  document.getElementById('subtitle').textContent = zoneNote;
  const total = (heading, cell) => [heading, ({ summary }) => cell(summary), 'number'];
  const saving = cost => summary => percent((baseline[cost] - summary[cost]) / Math.abs(baseline[cost]));
  const isLikeForLike = alternatives.every(({ summary }) => summary.planned === baseline.planned);
  section('totals',
    isLikeForLike ? note(`Savings are against “${alternatives[0].title}”. Cost is supply cost plus the cost of latency.`)
      : element('p', {}, 'These do not all run the same tasks, and a task that never runs costs nothing: read the missed deadlines first.'),
    table([
      ['', row => element('strong', {}, row.title)],
      total(inCurrency('Cost'), summary => money(summary.objective)),
      isLikeForLike && total('Saving', saving('objective')),
      total('Missed deadlines', summary => figure(missed(summary))),
      total(inCurrency('Supply cost'), summary => money(summary.supplyCost)),
      isLikeForLike && total('Supply saving', saving('supplyCost')),
      !isLikeForLike && baseline.saving && total(inCurrency('Saved on its own tasks'), summary => money(summary.saving?.cost)),
      total('Renewable use', summary => percent(summary.renewableUtilisation)),
      total('Grid (MWh)', summary => figure(summary.gridMwh)),
      total('CO₂ (t)', summary => figure(summary.carbonTonnes)),
      alternatives[0].moved !== null && ['Tasks moved', row => figure(row.moved), 'number'],
    ].filter(Boolean), alternatives));
}

/** A bar for each alternative. Each part has a name, and takes its value from a summary. */
function barChart(parent, frame, unit, parts) {
  const legend = parts.map(({ name }, i) => ({ name, colour: PALETTE[i] }));
  const hover = ([{ dataIndex }]) => {
    const { title, summary } = alternatives[dataIndex];
    return tip(title, parts.map(({ name, of }) => [name, `${figure(of(summary))} ${unit}`]));
  };
  chart(parent, { legend, height: 220, ...frame }, {
    grid: { left: 8, right: 24, top: 8, bottom: 42 },
    tooltip: { trigger: 'axis', axisPointer: { type: 'shadow' }, formatter: hover },
    xAxis: valueAxis(unit, { nameLocation: 'middle', nameGap: 26, axisLabel: { formatter: figure, hideOverlap: true } }),
    yAxis: { type: 'category', inverse: true, data: alternatives.map(row => row.title), axisLabel: { width: 120, overflow: 'break' } },
    series: parts.map(({ of }, i) => ({ type: 'bar', stack: 'all', color: PALETTE[i], data: alternatives.map(row => of(row.summary)) })),
  });
}

function drawCosts() {
  const parent = panels(section('costs'));
  barChart(parent, { title: 'What the tasks add to the cost' }, baseline.currency || 'cost', [
    { name: 'Supply', of: summary => summary.supplyCost - summary.baseCost },
    { name: 'Latency', of: summary => summary.latencyCost },
  ]);
  barChart(parent, { title: 'Mean latency' }, 'hours',
    LATENCIES.map(part => ({ name: capital(part), of: summary => summary.meanLatencyHours[part] })));
}

function drawProfiles() {
  const parent = panels(section('power', note('All nodes together, on one scale.')));
  const peakMw = largest(alternatives.flatMap(({ profile }) =>
    profile.gridMw.map((drawn, period) => Math.max(drawn + profile.renewableMw[period], profile.availableMw[period]))));
  const step = 10 ** Math.floor(Math.log10(peakMw || 1));
  for (const { title, profile } of alternatives)
    powerChart(parent, { title, height: 220 }, profile, { mostMw: Math.max(1, Math.ceil(peakMw / step)) * step });
}

drawPage(drawTotals, drawCosts, drawProfiles);
