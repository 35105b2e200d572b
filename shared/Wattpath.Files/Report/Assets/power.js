// The power of all nodes together, and of each.

function drawNodePower(parent, node) {
  const energy = powerMw => sum(powerMw) * clock.periodSeconds / 3600;
  const [renewable, drawn] = [energy(node.profile.renewableMw), energy(node.profile.gridMw)];
  const share = renewable > 0 ? `, ${Math.round(100 * renewable / (renewable + drawn))}% renewable` : '';
  const remark = `${count(node.tasks, 'task')}, ${figure(renewable + drawn)} MWh${share}`;
  powerChart(parent, { title: node.id, remark, height: 200 }, node.profile, { price: node.price, currency: summary.currency });
}

function drawPower() {
  const { total, nodes, nodeCount } = data.power;
  const parent = section('power', note(
    `Where each node's power comes from, the largest user first.${data.grid ? ' Its price is its tariff plus the price at its bus.' : ''}`
    + (total.dischargeMw ? ' What charges a battery is included.' : '')
    + (nodes.length < nodeCount ? ` Only the ${nodes.length} nodes that use most have a chart: see power.csv.` : '')));
  if (nodeCount > 1) powerChart(parent, { title: 'All nodes', height: 220 }, total);
  nodePanels(parent, nodes, drawNodePower);
}
