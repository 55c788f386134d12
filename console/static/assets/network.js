import { api } from './api.js';
import { areasPanel, drawLand, loadCallers } from './areas.js';
import { h } from './dom.js';
import { affectedPanel, drillPanel } from './drill.js';
import { faultButton, faultsPanel } from './faults.js';
import { inspector } from './inspector.js';
import { drawTrunks, map } from './map.js';
import { badge, button, empty, figures, form, gauge, panel, table } from './parts.js';
import { groupStatus, snapshot } from './snapshot.js';
import { act, go, isUp, store } from './store.js';
import { count, timeOfDay } from './words.js';

export const title = 'Network';

let filter = '';
let current = null;

export const load = loadCallers;

export function view(callers, selected) {
  if (store.state.elements.length === 0) {
    current = null;
    return empty('The network will be shown here when it is up.');
  }
  const net = current = snapshot(selected, filter);
  const search = h('input', {
    id: 'find', type: 'search', placeholder: 'Find by id or name', 'aria-label': 'Find an element or trunk group', value: filter,
    oninput: event => { filter = event.target.value; store.draw(); },
  });
  return [
    isUp() && h('div.summary', {}, totals(net), loadControl()),
    h('div.split', {},
      h('div.stack', {}, panel('map', 'Live network', search, map(net)), areasPanel(callers), groupsPanel(net)),
      h('aside.stack.side', { 'aria-label': 'Details' }, inspector(net), isUp() ? [drillPanel(), faultsPanel(), affectedPanel(), eventsPanel()] : watchingPanel())),
  ];
}

export function measure() {
  if (!current) return;
  drawTrunks(current);
  drawLand();
}

export function key(event) {
  if (event.key === 'Escape' && current?.selected) go('network');
}

function totals(net) {
  const { in_progress: inProgress, affected, ended } = store.state;
  const queued = [...net.elements.values()].reduce((sum, element) => sum + (element.queued ?? 0), 0);
  const lost = (name, n, tone = 'bad') => [name, count(n), n > 0 && tone];
  return figures([
    ['In progress', count(inProgress)], lost('In queue', queued, 'warn'), ['Completed', count(ended.answered - ended.cut_off)],
    lost('Blocked', ended.blocked), lost('Abandoned', ended.abandoned, 'warn'), lost('Dropped or cut off', ended.dropped + ended.cut_off),
    lost('Default routed', ended.default_routed, 'warn'), lost('Late ALI', affected.late_ali?.count ?? 0, 'warn'),
    lost('No ALI', affected.no_ali?.count ?? 0),
    store.network.elements.some(element => element.routes_by_location) && lost('Fell back', ended.fell_back ?? 0, 'warn'),
    store.network.areas > 0 && lost('Wrong PSAP', affected.wrong_psap?.count ?? 0, 'warn'),
  ].filter(Boolean));
}

const watchingPanel = () => panel('watching', 'Watching only', null,
  empty('The calls and faults belong to the run or the cutover that has the network. ', h('a', { href: '#/cutover' }, 'Follow a cutover'), '.'));

function loadControl() {
  const { load, speed } = store.state;
  const busyHour = store.network.busy_hour_calls;
  // A quiet network's own traffic makes too few calls for a drill.
  const suggested = Math.round(Math.min(Math.max(busyHour, 600 / speed), 7200 / speed) || 1);
  const start = ({ rate }) => act('load', () => api('PUT', 'load', { calls_per_hour: Number(rate) }));
  return form({ id: 'load', class: 'load' }, start,
    h('div', {}, load ? badge('busy', `Load: ${count(load.calls_per_hour)} calls/h`) : badge('idle', 'No load'),
      busyHour > 0 && h('small', {}, `Busy hour: ${count(busyHour)} calls/h`)),
    h('label', {}, h('input', { name: 'rate', type: 'number', min: 1, required: true, value: load?.calls_per_hour ?? suggested, 'aria-label': 'Calls an hour' }), ' calls/h'),
    h('button.primary', { id: 'start-load' }, load ? 'Change' : 'Start load'),
    button('Stop', () => act('load', () => api('DELETE', 'load')), { id: 'stop-load', off: !load }));
}

function groupsPanel(net) {
  const groups = net.groups.filter(group => group.found);
  const rows = groups.map(group => ({
    key: group.id,
    cells: [
      h('a', { href: `#/network/${encodeURIComponent(group.id)}` }, group.id), group.from, group.to ?? 'pool of keys', group.signalling,
      [gauge(group.busy, group.trunks, `Busy trunks of ${group.id}`), `${group.busy} of ${group.trunks}`], badge(...groupStatus(group)),
      group.to && faultButton(group),
    ],
  }));
  return panel('groups', 'Trunk groups', h('small', {}, filter ? `${groups.length} of ${net.groups.length}` : count(groups.length)),
    rows.length ? table('Trunk groups', ['Group', 'From', 'To', 'Signalling', 'Busy', 'State', '#Drill'], rows) : empty('No trunk group matches.'));
}

function eventsPanel() {
  return panel('events', 'Events', null, h('ol.events.scroll', { tabindex: 0, 'aria-label': 'Events, newest first' },
    store.state.events.map(event => h('li', {}, h('time', {}, timeOfDay(event.time)), h('span', {}, event.text)))));
}
