import { api } from './api.js';
import { h } from './dom.js';
import { button, empty, mark, panel } from './parts.js';
import { act, isUnderWay, isUp, store } from './store.js';
import { span } from './words.js';

export const inject = (id, fault) => act(`fault ${id}`, () => api('POST', 'faults', fault));

const lift = (name, faults) => act(`fault ${name}`, () => Promise.all(faults.map(fault => api('DELETE', `faults/${fault.id}`))));

// faultButton fails an element or a group, or lifts the faults that touch it.
export function faultButton({ id, faults }) {
  if (!isUp()) return null;
  const liftable = faults.filter(fault => fault.id);
  const [label, onclick] = liftable.length ? ['Restore', () => lift(id, liftable)] : ['Fail', () => inject(id, { down: id })];
  return button(label, onclick, { class: `small ${liftable.length ? 'primary' : 'danger'}`, 'aria-label': `${label} ${id}`, off: isUnderWay(`fault ${id}`) });
}

function timing({ starts_in_s: starts, ends_in_s: ends, id }) {
  const when = starts > 0 ? `starts in ${span(starts)}` : ends === null ? (id ? 'until restored' : 'to the end') : `${span(ends)} left`;
  return id ? when : `${when}; in the scenario`;
}

export function faultsPanel() {
  const { faults } = store.state;
  const liftable = faults.filter(fault => fault.id);
  const { facilities } = store.network;
  return panel('faults', 'Faults', liftable.length > 1 && button('Restore all', () => lift('all', liftable), { class: 'small' }),
    faults.length ? h('ul.rows', {}, faults.map(fault => h('li', { 'data-key': fault.id ?? fault.fault },
      mark(fault.starts_in_s > 0 ? 'idle' : 'bad'), h('span.grow', {}, fault.fault, h('small', {}, timing(fault))),
      fault.id && button('Restore', () => lift(fault.id, [fault]), { class: 'small', 'aria-label': `Restore: ${fault.fault}` }))))
      : empty('None. Press Fail on any element or trunk group.'),
    facilities.length > 0 && h('div.body.buttons', {}, facilities.map(id => button(`Fail ${id}`, () => inject(id, { down: id }), { class: 'small danger' }))));
}
