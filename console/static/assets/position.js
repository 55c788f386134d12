import { find, get } from './api.js';
import { callList, callStatus, command, dialler, loadSectors } from './dialler.js';
import { h } from './dom.js';
import { badge, banner, button, empty, panel } from './parts.js';
import { plot } from './plot.js';
import { announce, store } from './store.js';
import { capital, displays, spaced } from './words.js';

export const title = 'Call taker';

// Keys 1 to 6 trigger these actions, except while the user is typing.
const keys = ['answer', 'rebid', 'transfer_to_police', 'transfer_to_fire', 'transfer_to_ambulance', 'release'];

let shown = null;
// recalled is an earlier display that the call taker has gone back to, until a new one comes.
let recalled = null;

export async function load(subject) {
  const [all] = await Promise.all([get('calls'), loadSectors()]);
  const calls = all.calls.filter(call => call.attended || call.outside && call.stage === 'ringing');
  // The list is newest first. A call that was left with another agency is no longer this position's.
  const oldest = (...stages) => calls.findLast(call => stages.includes(call.stage));
  const number = subject ?? (oldest('talking', 'transferring', 'conference') ?? oldest('ringing', 'dialling') ?? calls[0])?.call;
  return { calls, call: number && await find(`calls/${encodeURIComponent(number)}`) };
}

export function key(event) {
  const action = keys[Number(event.key) - 1];
  if (!event.repeat && !event.target.matches('input, select') && shown?.actions.includes(action)) command(shown, action);
}

export function view({ calls, call }) {
  if (call && shown?.call === call.call && shown.displays.length < call.displays.length) announce(`${displays[call.displays.at(-1).shown]} display`);
  shown = call;
  return h('div.split.left', {},
    h('div.stack.side', {},
      panel('dialler', 'Ring this position', null, dialler(['Dial 9-1-1', true])),
      panel('recent', 'Your calls', null, calls.length ? callList('position', calls, call?.call) : empty('None yet.'))),
    call ? desk(call) : panel('desk', 'Position', null, empty('No call is ringing. Dial one, and you are the call taker at whichever PSAP the network delivers it to.')));
}

function controls(call) {
  const control = (action, label, note, kind) => button(
    [h('span', {}, keys.includes(action) && h('kbd', { 'aria-hidden': 'true' }, keys.indexOf(action) + 1), label), h('small', {}, note)],
    () => command(call, action),
    { id: action, class: kind, off: !call.actions.includes(action), 'aria-keyshortcuts': keys.includes(action) && keys.indexOf(action) + 1 });
  const transfer = agency => {
    const target = call.agencies[agency];
    return control(`transfer_to_${agency}`, capital(agency), !call.psap ? 'transfer' : !target ? 'none in this ESN' : target === call.psap ? 'this PSAP' : `to ${target}`);
  };
  return h('div.keys', { role: 'group', 'aria-label': 'Call controls' },
    control('answer', 'Answer', 'pick up', 'answer'), control('rebid', 'Rebid', 'fresh position'), ['police', 'fire', 'ambulance'].map(transfer),
    call.sector.wireline && control('ringback', 'Ring back', 'the line'),
    control('release', 'Release', call.stage === 'conference' ? 'leave the call' : 'end the call', 'danger'));
}

function desk(call) {
  const psap = store.network.elements.find(element => element.id === call.psap);
  const queued = store.state.elements.find(element => element.id === call.psap)?.floor.queued;
  // A screen reaches a position with the answer.
  const own = call.position ? call.displays.filter(display => display.psap === call.psap) : [];
  const index = recalled?.call === call.call && recalled.of === own.length ? recalled.index : own.length - 1;
  const fixes = own.slice(0, index + 1).filter(display => display.fix);
  return h('div.stack', {},
    panel('desk', psap ? `${psap.name}${call.position ? `, position ${call.position}` : ''}` : 'Position', [
      h('span', { id: 'stage', role: 'status' }, badge(...callStatus(call))),
      h('a', { href: `#/calls/${call.call}` }, `Ladder of call ${call.call}`),
      button('Caller hangs up', () => command(call, 'hang_up'), { id: 'hang_up', class: 'small', off: !call.actions.includes('hang_up') }),
    ], controls(call)),
    call.stage === 'ringing' && queued > 0 && banner('warn', 'Every position is busy. If this call is in the queue, your answer takes effect when its turn comes.'),
    call.on_hook && banner('warn', 'The caller has hung up, and the line is held for you. Ring back, or release it.'),
    call.default_routed && banner('warn', `This call was default routed (${spaced(call.default_routed)}), so it may belong to another PSAP. A transfer carries no ALI.`),
    call.fell_back && banner('warn', `This call was not routed by its position (${spaced(call.fell_back)}), so the caller may be in another PSAP’s area.`),
    call.transfer_failed && banner('warn', `The transfer has not gone through (${spaced(call.transfer_failed)}). The caller is still with you.`),
    h('div.halves', {}, screen(call, own, index), panel('location', 'Location', null, plot(call.sector, fixes, own[index]))));
}

function screen(call, own, index) {
  const display = own[index];
  const tone = { phase1: 'busy', phase2: 'good' }[display?.shown] ?? 'warn';
  const recall = i => () => { recalled = { call: call.call, of: own.length, index: i }; store.draw(); };
  const waiting = call.position ? 'WAITING FOR ALI' : call.stage === 'ringing' ? '9-1-1 CALL RINGING\n\nAnswer to see its ALI.' : 'NO CALL';
  return panel('screen', 'ALI display', display && badge(tone, displays[display.shown] + (display.cause ? `: ${spaced(display.cause)}` : '')),
    h('pre.crt', { tabindex: 0 }, (index === own.length - 1 && call.waiting) || (display?.text ?? waiting)),
    own.length > 0 && h('ol.history.scroll', { 'aria-label': 'Displays so far' }, own.map((each, i) => h('li', {}, button([
      h('time', {}, `${each.at_s.toFixed(1)} s`), h('b', {}, displays[each.shown]),
      h('span', {}, [each.rebids > 0 && `rebid ${each.rebids}`, each.fix && `within ${each.fix.radius_m} m`, each.ali_host && `from ${each.ali_host}`].filter(Boolean).join(', ')),
    ], recall(i), { 'aria-pressed': String(i === index) })))));
}
