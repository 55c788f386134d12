import { h, patch, svg } from './dom.js';
import { faultButton } from './faults.js';
import { mark } from './parts.js';
import { elementStatus, groupStatus } from './snapshot.js';
import { go } from './store.js';

const columns = ['msc', 'tandem', 'psap'];

// regions puts each pair of tandems with the switches and PSAPs that it serves first, so that few lines cross.
function regions({ elements, groups }) {
  const pairOf = id => [id, elements.get(id).mate ?? id].sort()[0];
  const home = new Map();
  for (const { from, to } of groups.filter(group => group.to)) {
    const [tandem, other] = elements.get(from).role === 'tandem' ? [from, to] : [to, from];
    if (!home.has(other)) home.set(other, pairOf(tandem));
  }
  const placed = [...elements.values()].filter(element => columns.includes(element.role));
  return [...Map.groupBy(placed, element => (element.role === 'tandem' ? pairOf(element.id) : home.get(element.id))).values()];
}

function usage(element, groups) {
  if (element.role === 'psap') return [element.busy_positions, element.positions, 'positions'];
  const own = groups.filter(group => group.to && group[element.role === 'msc' ? 'from' : 'to'] === element.id);
  const sum = name => own.reduce((total, group) => total + group[name], 0);
  return own.length ? [sum('busy'), sum('trunks') - sum('out_of_service'), element.role === 'msc' ? 'trunks' : 'trunks in'] : null;
}

function card(element, net) {
  const [tone, status] = elementStatus(element);
  const used = element.health !== 'down' && usage(element, net.groups);
  const chosen = net.selected === element;
  return h('div.node', { 'data-key': element.id, 'data-id': element.id, class: `${tone} ${element.found ? '' : 'dim'} ${chosen ? 'chosen' : ''}` },
    h('a', { href: chosen ? '#/network' : `#/network/${encodeURIComponent(element.id)}`, title: [element.id, element.name ?? element.carrier].filter(Boolean).join(', ') },
      mark(tone), h('span.name', {}, element.id),
      h('span.state', {},
        h(status === 'Up' && used ? 'span.unseen' : 'b', {}, status, ' '),
        used && h('span.usage', {}, `${used[0]}/${used[1]}`, h('span.unit', {}, ` ${used[2]}`)))),
    faultButton(element));
}

export function map(net) {
  const all = [...net.elements.values()];
  const ofRole = (elements, ...roles) => elements.filter(element => roles.includes(element.role)).map(element => card(element, net));
  const shelf = (title, cards) => cards.length > 0 && h('div', {}, h('h3', {}, title), h('div.shelf', {}, cards));
  const sample = (kind, text) => h('span', {}, svg('svg', { width: 26, height: 10, 'aria-hidden': 'true' }, svg('path', { class: `trunk ${kind}`, d: 'M0 5H26' })), text);
  const dense = all.length > 40;
  // A search leaves out the regions in which it finds nothing, so that what it finds is in view.
  const ends = new Set(net.groups.filter(group => group.found).map(group => group.from));
  const shown = regions(net).filter(members => members.some(element => element.found || ends.has(element.id)));
  return h('div.map', { class: dense ? 'dense' : null },
    h('div.data-network', {}, shelf('ALI hosts and data system', ofRole(all, 'ali', 'datasystem')), shelf('ECRFs and location servers', ofRole(all, 'ecrf', 'lis')),
      shelf('Carriers’ MPCs', ofRole(all, 'mpc'))),
    h('div.region.headings', {}, (dense ? ['Switches, with busy trunks', 'Tandems', 'PSAPs, with busy positions'] : ['Switches', 'Tandems', 'PSAPs']).map(title => h('h3', {}, title))),
    h('div.voice', {},
      svg('svg', { id: 'trunks', 'data-drawn-later': true, 'aria-hidden': 'true' }),
      shown.map(members => h('div.region', { 'data-key': members[0].id }, columns.map(role => h('div.column', { class: role }, ofRole(members, role)))))),
    h('p.legend', {}, sample('', 'Idle'), sample('carrying', 'Carrying calls'), sample('warn', '▲ All busy, or partly out'), sample('bad', '✕ Out of service'),
      net.groups.some(group => group.maintenance) && sample('withheld', 'Not in the hunt')));
}

// curve returns a path, and its point at any share of the way. Groups between the same two ends are drawn a little apart.
function curve(from, to, apart) {
  if (Math.abs(from.left - to.left) < 1) {
    const down = from.top < to.top;
    const x = (from.left + from.right) / 2 + (down ? -14 : 14) + apart;
    const [y1, y2] = down ? [from.bottom, to.top] : [from.top, to.bottom];
    return { d: `M${x} ${y1}V${y2}`, at: t => [x, y1 + t * (y2 - y1)] };
  }
  const [y1, y2] = [from, to].map(box => (box.top + box.bottom) / 2 + apart);
  const x = (from.right + to.left) / 2;
  const cubic = (t, a, b, c, d) => Math.round((1 - t) ** 3 * a + 3 * t * (1 - t) * ((1 - t) * b + t * c) + t ** 3 * d);
  return { d: `M${from.right} ${y1}C${x} ${y1} ${x} ${y2} ${to.left} ${y2}`, at: t => [cubic(t, from.right, x, x, to.left), cubic(t, y1, y1, y2, y2)] };
}

// markPlacer gives each line's mark a spot on it that is clear of the earlier marks, if it has one.
function markPlacer() {
  const taken = [];
  return at => {
    const spot = [0.5, 0.3, 0.7, 0.4, 0.6, 0.15, 0.85].map(at).find(([x, y]) => taken.every(([u, v]) => Math.abs(x - u) > 12 || Math.abs(y - v) > 12));
    if (spot) taken.push(spot);
    return spot;
  };
}

// drawTrunks needs the cards' places, and so comes after they are laid out.
export function drawTrunks({ groups, selected }) {
  const layer = document.getElementById('trunks');
  const origin = layer.getBoundingClientRect();
  const boxes = new Map([...document.querySelectorAll('.voice .node')].map(node => {
    const box = node.getBoundingClientRect();
    return [node.dataset.id, new DOMRect(Math.round(box.x - origin.x), Math.round(box.y - origin.y), box.width, box.height)];
  }));
  const between = Map.groupBy(groups, group => `${group.from} ${group.to}`);
  const place = markPlacer();
  patch(layer, groups.filter(group => boxes.has(group.from) && boxes.has(group.to)).map(group => {
    const { d, at } = curve(boxes.get(group.from), boxes.get(group.to), 5 * between.get(`${group.from} ${group.to}`).indexOf(group));
    const [tone, status] = groupStatus(group);
    const troubled = tone === 'bad' || tone === 'warn';
    const spot = troubled && place(at);
    const related = !selected || !columns.includes(selected.role ?? 'tandem') || [group.id, group.from, group.to].includes(selected.id);
    return svg('g', { 'data-key': group.id, class: related && group.found ? null : 'dim', onclick: () => go(`network/${encodeURIComponent(group.id)}`) },
      svg('title', {}, `${group.id}: ${group.busy} of ${group.trunks} busy. ${status}.`),
      svg('path', { d, class: 'reach' }),
      svg('path', { d, class: `trunk ${troubled ? tone : group.busy ? 'carrying' : ''} ${group.maintenance ? 'withheld' : ''}`, 'stroke-width': (1.25 + 4 * group.busy / Math.max(1, group.trunks)).toFixed(2) }),
      spot && svg('text', { x: spot[0], y: spot[1], class: tone }, tone === 'bad' ? '✕' : '▲'));
  }));
}
