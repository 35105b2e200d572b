// Each node's bill by part, and for a site its draw against its limit and its peak, and its battery's level.

function billTable(bills) {
  const parts = [
    ['Tariff', bill => bill.tariffCost], ['Carbon', bill => bill.carbonCost], ['Peak charge', bill => bill.peakCost],
    ['Battery wear', bill => bill.wearCost], ['Exports', bill => -bill.exportEarnings],
  ].filter(([, part], i) => i === 0 || bills.some(part));
  const columns = [
    ['Node', bill => bill.node],
    ...parts.map(([name, part]) => [name, bill => money(part(bill)), 'number']),
    [['Total', summary.currency].filter(Boolean).join(', '), bill => money(bill.total), 'number'],
    ['Highest draw, MW', bill => figure(bill.peakMw), 'number'],
  ];
  return searchableTable(columns, bills, { textOf: bill => bill.node, hint: 'Node' });
}

function drawSite(parent, { id, drawMw, exportMw, limitMw, peakMw, peakSoFarMw, battery }) {
  const level = value => drawMw.map(() => value);
  const charged = peakSoFarMw === null ? ''
    : peakMw > peakSoFarMw ? `, of which ${figure(peakMw - peakSoFarMw)} MW is charged` : ', within the peak so far';
  const panel = parent.appendChild(element('div', { className: 'small' }));
  periodChart(panel, { title: id, remark: `Draws up to ${figure(peakMw)} MW${charged}`, height: 200 }, [valueAxis('MW')], [
    { name: 'Draw', colour: COLOUR.grey, values: drawMw },
    exportMw.some(Boolean) && { name: 'Sold', colour: COLOUR.green, line: 'solid', values: exportMw },
    peakSoFarMw !== null && { name: 'Peak', colour: COLOUR.blue, line: 'dashed', values: level(peakMw) },
    peakSoFarMw > 0 && { name: 'Peak so far', colour: COLOUR.orange, line: 'dotted', values: level(peakSoFarMw) },
    limitMw && { name: 'Import limit', colour: COLOUR.red, line: 'solid', values: limitMw },
  ].filter(Boolean));
  if (!battery) return;
  const remark = `Gives out ${figure(battery.givenMwh)} MWh`;
  periodChart(panel, { title: `${id}: battery`, remark, height: 160 }, [valueAxis('MWh', { splitNumber: 2 })], [
    { name: 'Level at the period\'s end', colour: COLOUR.purple, values: battery.storedMwh },
    { name: 'Full', colour: COLOUR.ink, line: 'dashed', values: level(battery.energyMwh) },
  ]);
}

function drawSites() {
  if (!data.sites) return;
  const { bills, sites, siteCount } = data.sites;
  const parent = section('bills', note([
    'What each node pays, the dearest first.',
    summary.generationCost && `The grid's generation, ${withCurrency(summary.generationCost)}, is in no node's bill.`,
    sites.length < siteCount && `Only the ${sites.length} dearest sites have charts: see power.csv.`,
  ].filter(Boolean).join(' ')), billTable(bills));
  if (sites.length) nodePanels(parent, sites, drawSite);
}
