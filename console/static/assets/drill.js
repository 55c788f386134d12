import { api } from './api.js';
import { h } from './dom.js';
import { button, empty, panel } from './parts.js';
import { act, go, store } from './store.js';
import { count, plural } from './words.js';

const harms = {
  blocked: 'Blocked', dropped_or_cut_off: 'Dropped or cut off', abandoned: 'Abandoned', no_ali: 'No ALI', late_ali: 'Late ALI',
  default_routed: 'Default routed', degraded: 'Otherwise degraded', wrong_psap: 'Wrong PSAP',
};

const start = () => act('drill', () => api('POST', 'drill'));
const end = () => act('drill', async () => go(`runs/${(await api('POST', 'drill/end')).id}`));

export function drillPanel() {
  const { drill, now_s: now } = store.state;
  const control = drill
    ? button('End the drill', end, { id: 'end-drill', class: 'small primary' })
    : button('Start a drill', start, { id: 'start-drill', class: 'small' });
  return panel('drill', 'Drill', control, h('p.body.muted', {}, drill
    ? `Recording for ${count(Math.round(now - drill.began_s))} s, with ${plural(drill.calls, 'call')}. Ending it releases each once it has its position, and opens the report.`
    : 'A drill records the calls and faults from its start, and ends in a report.'));
}

export function affectedPanel() {
  const rows = Object.entries(harms).flatMap(([harm, name]) => {
    const { count: all = 0, calls = [] } = store.state.affected[harm] ?? {};
    const links = calls.flatMap(call => [' ', h('a', { href: `#/calls/${call}` }, String(call))]);
    return all > 0 ? [h('p', { 'data-key': harm }, h('b', {}, `${name}:`), links, all > calls.length && ` and ${count(all - calls.length)} before`)] : [];
  });
  return panel('affected', 'Calls affected', null, rows.length ? h('div.body.stack', {}, rows) : empty('None so far.'));
}
