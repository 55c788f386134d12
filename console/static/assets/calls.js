import { find, get } from './api.js';
import { callList, callStatus, command, dialler, loadSectors } from './dialler.js';
import { h } from './dom.js';
import { ladder } from './ladder.js';
import { badge, button, empty, panel } from './parts.js';
import { store } from './store.js';
import { spaced } from './words.js';

export const title = 'Test calls';

let withLoad = false;

export async function load(subject) {
  const [{ calls }] = await Promise.all([get('calls'), loadSectors()]);
  const number = subject ?? calls.find(call => call.test)?.call;
  return { calls, call: number && await find(`calls/${encodeURIComponent(number)}`) };
}

export function view({ calls, call }, subject) {
  const listed = calls.filter(each => each.test || withLoad);
  const toggle = h('label.check', {}, h('input', {
    type: 'checkbox', checked: withLoad, onchange: event => { withLoad = event.target.checked; store.draw(); },
  }), 'Include the load');
  return h('div.split.left', {},
    h('div.stack.side', {},
      panel('dialler', 'Place a test call', null, dialler(['Dial 9-1-1', false], ['Dial, and answer it myself', true])),
      panel('recent', 'Recent calls', toggle, listed.length ? callList('calls', listed, call?.call) : empty('None yet.'))),
    call ? story(call) : panel('story', 'Ladder', null, empty(subject
      ? `Call ${subject} is not among the latest, which are all that the console keeps.`
      : 'Place a call to follow it through the network, message by message.')));
}

function origin({ sector, outside, unplaced }) {
  if (unplaced) return `From outside over SIP, on ${sector.switch}, with ${sector.esrd ? `${sector.esrd}, which is no sector's ESRD` : 'no ESRD'}. `;
  const place = [sector.esrd, sector.address].filter(Boolean).join(', ');
  return `From ${outside ? 'outside over SIP, as ' : ''}${place}, on ${sector.switch}. It belongs to ESN ${sector.esn} and ${sector.psap}. `;
}

function story(call) {
  return panel('story', `Call ${call.call}`, [
    badge(...callStatus(call)),
    (call.attended || call.actions.includes('answer')) && h('a', { href: `#/position/${call.call}` }, 'Go to the position'),
    button('Caller hangs up', () => command(call, 'hang_up'), { id: 'hang_up', class: 'small', off: !call.actions.includes('hang_up') }),
  ], h('p.body.muted', {}, origin(call),
    call.routed_by_location && 'It was routed by the caller’s position. ', call.fell_back && `It fell back from routing by location (${spaced(call.fell_back)}). `,
    'Open a step to read its message.'), ladder(call.ladder));
}
