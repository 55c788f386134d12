import { api, get, query } from './api.js';
import { h } from './dom.js';
import { field, form, mark } from './parts.js';
import { act, go, isUp, store } from './store.js';
import { count, spaced, timeOfDay } from './words.js';

let search = '';
let found = null;

export async function loadSectors() {
  const wanted = search;
  if (found?.search === wanted) return;
  const answer = await get(`sectors?${query({ q: wanted })}`);
  if (wanted === search) found = { ...answer, search };
}

const kindOf = sector => (sector.wireline ? 'wireline' : sector.phase2 ? 'Phase II' : 'Phase I');

// dialler places a call. Each button is a label, and whether a person is to answer.
export function dialler(...buttons) {
  const { sectors, total } = found ?? { sectors: [], total: 0 };
  const dial = ({ esrd }, attended) => act('dial', async () => {
    const { call } = await api('POST', 'calls', { esrd, attended: attended === 'true' });
    go(`${attended === 'true' ? 'position' : 'calls'}/${call}`);
  });
  const richest = sectors.find(sector => sector.phase2);
  return form({ class: 'stack body' }, dial,
    field('Find a sector', h('input', {
      id: 'sector-search', type: 'search', placeholder: 'ESRD, address, switch or PSAP', value: search,
      oninput: event => { search = event.target.value; store.refresh(); },
    })),
    field('Call from', h('select', { id: 'sector', name: 'esrd', required: true, 'data-key': found?.search }, sectors.map(sector =>
      h('option', { value: sector.esrd, selected: sector === richest }, [sector.esrd, kindOf(sector), sector.address || 'no record', sector.switch].join(' · ')))),
    total === 0 ? 'No sector matches.' : total > sectors.length && `The first ${sectors.length} of ${count(total)}. Search for any other.`),
    h('div.buttons', {}, buttons.map(([label, attended], i) =>
      h('button', { id: attended ? 'dial-attended' : 'dial', class: i === 0 ? 'primary' : null, value: String(attended), disabled: !isUp() }, label))));
}

export function callStatus(call) {
  switch (call.stage) {
    case 'dialling': return ['idle', 'Dialling'];
    case 'ringing': return ['warn', `Ringing at ${call.psap}`];
    case 'talking': return ['busy', `Answered at ${call.psap}`];
    case 'transferring': return ['warn', `Ringing at ${call.transferred_to}`];
    case 'conference': return ['busy', `In conference with ${call.transferred_to}`];
    case 'transferred': return ['busy', `Transferred to ${call.transferred_to}`];
    default:
  }
  const cause = call.cause ? `: ${spaced(call.cause)}` : '';
  if (call.cut_off) return ['bad', `Cut off${cause}`];
  return {
    answered: ['good', `Completed at ${call.transferred_to ?? call.psap}`], abandoned: ['warn', 'Abandoned'], blocked: ['bad', `Blocked${cause}`],
    dropped: ['bad', `Dropped${cause}`], unfinished: ['idle', 'Ended with the session'], lost: ['bad', 'Lost by the twin'],
  }[call.outcome];
}

export function callList(page, calls, chosen) {
  return h('ul.choices.scroll', {}, calls.map(call => {
    const [tone, status] = callStatus(call);
    return h('li', { 'data-key': call.call }, h('a', { href: `#/${page}/${call.call}`, 'aria-current': call.call === chosen ? 'true' : null },
      h('span', {}, h('b', {}, `Call ${call.call}`), ` ${call.esrd}${call.outside ? ' (SIP)' : ''}`), h('time', {}, timeOfDay(call.dialled)), h('small', {}, mark(tone), status)));
  }));
}

export const command = (call, action) => act(`${action} ${call.call}`, () => api('POST', `calls/${call.call}/actions`, { action }));
