// The timeline of a plan of clusters: slots in use against capacity.

/** A task, if one is given, is drawn apart from the other planned ones. */
function slotChart(parent, frame, { capacity, planned, other, outage }, task) {
  const isHeld = period => period * clock.periodSeconds < task.finish && (period + 1) * clock.periodSeconds > task.start;
  const own = planned.map((_, period) => task && isHeld(period) ? task.slots : 0);
  const peak = largest(planned.map((held, period) => held + other[period] + outage[period]));
  const remark = `${count(capacity, 'slot')}; planned tasks hold up to ${figure(largest(planned))}`
    + (peak > 1.001 * capacity ? '. Above the line, more is asked of it than it has.' : '');
  return periodChart(parent, { remark, ...frame }, [valueAxis('slots', { minInterval: 1 })], [
    other.some(Boolean) && { name: 'Other work', colour: COLOUR.grey, values: other },
    { name: 'Planned', colour: COLOUR.blue, values: planned.map((held, period) => Math.max(0, held - own[period])) },
    task && { name: 'This task', colour: COLOUR.orange, values: own },
    outage.some(Boolean) && { name: 'Outage', colour: COLOUR.red, values: outage },
    { name: 'Capacity', colour: COLOUR.ink, line: 'dashed', values: planned.map(() => capacity) },
  ].filter(Boolean));
}

/** Draws the section, and gives the function that shows a task in it. */
function drawSlots() {
  const { total, nodes } = data.slots;
  const parent = section('timeline', note([
    'A task holds its slots in every period that it touches. The busiest cluster comes first.',
    nodes.length < data.power.nodeCount && `Only the ${nodes.length} busiest have a chart: see power.csv.`,
    tasks.length < summary.planned && `All tasks count here, but only the ${figure(tasks.length)} largest can be searched.`,
  ].filter(Boolean).join(' ')));
  if (data.power.nodeCount > 1) slotChart(parent, { title: 'All clusters', height: 220 }, total);
  nodePanels(parent, nodes, (charts, node) => slotChart(charts, { title: node.id, height: 200 }, node));

  const chosen = parent.appendChild(element('div', { className: 'chosen' }));
  let drawn;
  return task => {
    drawn?.dispose();
    chosen.replaceChildren(taskTip(task));
    const node = nodes.find(({ id }) => id === stops[task.lane]);
    drawn = node && slotChart(chosen, { title: node.id, height: 220 }, node, task);
    chosen.scrollIntoView({ block: 'center' });
  };
}
