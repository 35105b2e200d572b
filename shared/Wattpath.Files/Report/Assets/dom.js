// The page's building blocks. Text only ever enters as text nodes, so an id is never read as markup.

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(child => child || child === 0));
  return made;
}

const note = text => element('p', { className: 'note' }, text);

function figureCard(id, label, value, unit, remark) {
  return element('div', { className: 'figure' }, note(label),
    element('p', { className: 'value' }, element('span', { id }, value), ' ', element('small', {}, unit)), note(remark));
}

/** Shows a section, lists it in the navigation, and adds to it. */
function section(id, ...children) {
  const shown = document.getElementById(id);
  shown.hidden = false;
  shown.append(...children.filter(Boolean));
  document.querySelector('nav').append(element('a', { href: `#${id}` }, shown.querySelector('h2').textContent));
  return shown;
}

const panels = (parent, size = '') => parent.appendChild(element('div', { className: `panels ${size}` }));

/** A small chart for each of the first few nodes, and a button for more. */
function nodePanels(parent, nodes, draw, size = 'small') {
  const [FIRST_NODES, MORE_NODES] = [6, 30];
  const charts = panels(parent, size);
  const more = parent.appendChild(element('button', { onclick: () => add(MORE_NODES) }));
  function add(number) {
    const drawn = charts.childElementCount;
    nodes.slice(drawn, drawn + number).forEach(node => draw(charts, node));
    more.hidden = charts.childElementCount === nodes.length;
    more.textContent = `Show ${count(Math.min(MORE_NODES, nodes.length - charts.childElementCount), 'more node')}`;
  }
  add(FIRST_NODES);
}

/** Each column is [heading, the cell of a row, an optional class]. */
function table(columns, rows) {
  const line = (tag, cell) => element('tr', {}, ...columns.map(column => element(tag, { className: column[2] ?? '' }, cell(column))));
  return element('div', { className: 'scroll' }, element('table', {},
    element('thead', {}, line('th', ([heading]) => heading)),
    element('tbody', {}, ...rows.map(row => line('td', ([, cell]) => cell(row))))));
}

/** A table that shows a few rows at first, with a search box where there are more. */
function searchableTable(columns, rows, { textOf, hint, alwaysSearch = false }) {
  const FIRST_ROWS = 8;
  const results = element('div');
  const box = element('input', { type: 'search', placeholder: hint, ariaLabel: hint, oninput: () => show(FIRST_ROWS) });
  let texts;

  function matches(query) {
    texts ??= rows.map(row => textOf(row).toLowerCase());
    const words = query.split(/\s+/);
    const found = rows.map((row, i) => ({ row, text: texts[i] })).filter(({ text }) => words.every(word => text.includes(word)));
    const isExact = ({ text }) => text.startsWith(`${query} `);
    return found.sort((a, b) => isExact(b) - isExact(a)).map(({ row }) => row);
  }

  function show(most) {
    const query = box.value.trim().toLowerCase();
    const found = query ? matches(query) : rows;
    const more = element('button', { className: 'link', onclick: () => show(most + 100) }, 'Show more');
    results.replaceChildren(found.length ? table(columns, found.slice(0, most)) : note('Nothing matches.'));
    if (found.length > most) results.append(element('p', { className: 'note' }, `${figure(most)} of ${figure(found.length)}. `, more));
  }

  show(FIRST_ROWS);
  return element('div', {}, (alwaysSearch || rows.length > FIRST_ROWS) && box, results);
}

/** What a chart shows on hover: a title over [label, value] rows. */
const tip = (title, rows) => element('div', { className: 'tip' }, element('strong', {}, title),
  ...rows.map(([label, value]) => element('div', {}, element('span', {}, label), element('span', {}, value))));

/** Draws the page part by part, so that its top can be read while the rest is drawn. */
async function drawPage(...parts) {
  for (const part of parts) {
    part();
    await new Promise(resume => setTimeout(resume));
  }
  document.body.dataset.ready = 'true';
}
