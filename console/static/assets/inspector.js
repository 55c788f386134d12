import { h } from './dom.js';
import { faultButton, inject } from './faults.js';
import { badge, button, facts, mark, panel } from './parts.js';
import { elementStatus, groupStatus } from './snapshot.js';
import { isUp, store } from './store.js';
import { roles } from './words.js';

const link = id => id && h('a', { href: `#/network/${encodeURIComponent(id)}` }, id);

// otherFaults are those beyond a plain failure that suit an element.
function otherFaults({ id, role, active, health, outside }) {
  const holdsRecords = ['tandem', 'ali', 'lis'].includes(role);
  const staleFiles = role === 'ecrf' && !outside ? store.network.stale_files ?? [] : [];
  return [
    ['Fail for 30 s', { down: id, for: '30s' }],
    ['Hang', { hung: id }],
    ['Slow by 2 s', { slow: id, delay: '2s' }],
    (role === 'msc' || role === 'tandem') && ['Cut its SS7 links', { ss7: id }],
    role === 'psap' && ['Evacuate', { evacuate: id }],
    holdsRecords && ['Empty its records', { emptied: id }],
    holdsRecords && ['Stop its updates', { stale: id }],
    role === 'ali' && ['Cut its links to MPCs', { poi: id }],
    role === 'ali' && !active && health === 'up' && store.network.profile === 'bell' && ['Make it active', { switchover: id }],
    role === 'mpc' && ['Answer with errors', { errors: id }],
    role === 'mpc' && ['Garble its answers', { malformed: id }],
    ...staleFiles.map(file => [`Answer from ${file}`, { stale_boundaries: id, file }]),
  ];
}

function drills(subject, choices) {
  return isUp() && h('div.buttons', {}, faultButton(subject),
    choices.filter(Boolean).map(([label, fault]) => button(label, () => inject(subject.id, fault), { class: 'small' })));
}

function elementDetails(element, groups) {
  const own = groups.filter(group => group.from === element.id || group.to === element.id);
  return [
    h('div.body.stack', {}, facts([
      ['State', badge(...elementStatus(element))], ['Name', element.name], ['Carrier', element.carrier], ['Mate', link(element.mate)],
      element.role === 'tandem' && ['Routes by', element.routes_by_location ? 'Location, and failing that the sector' : 'Sector'],
      element.outside && ['Server', 'Outside the twin'],
      element.role === 'psap' && ['Positions', `${element.busy_positions} of ${element.positions} busy`],
      element.role === 'psap' && ['Queue', `${element.queued} waiting`],
    ]), drills(element, otherFaults(element))),
    own.length > 0 && h('ul.rows.scroll', { 'aria-label': `Trunk groups of ${element.id}` }, own.map(group => {
      const [tone, status] = groupStatus(group);
      return h('li', { 'data-key': group.id }, mark(tone), h('span.grow', {}, link(group.id), tone !== 'good' && h('small', {}, status)),
        h('span.usage', {}, `${group.busy}/${group.trunks}`), group.to && faultButton(group));
    })),
  ];
}

function groupDetails(group) {
  const { id, trunks } = group;
  return h('div.body.stack', {}, facts([
    ['State', badge(...groupStatus(group))], ['From', link(group.from)], ['To', link(group.to)], ['Signalling', group.signalling],
    ['Busy', `${group.busy} of ${trunks}`],
  ]), group.to && drills(group, [['Fail for 30 s', { down: id, for: '30s' }], trunks > 1 && ['Cut half', { cut: id, trunks: Math.floor(trunks / 2) }]]));
}

export function inspector({ selected, groups }) {
  return selected && panel('inspector', `${roles[selected.role] ?? (selected.to ? 'Trunk group' : 'ESRK pool')} ${selected.id}`, h('a', { href: '#/network' }, 'Close'),
    selected.role ? elementDetails(selected, groups) : groupDetails(selected));
}
