import { store } from './store.js';

// snapshot joins the topology to the state, and marks what the search finds.
export function snapshot(selectedId, search) {
  const { network, state } = store;
  const wanted = search.trim().toLowerCase();
  const matches = (...texts) => texts.some(text => text?.toLowerCase().includes(wanted));
  const faultsOn = id => state.faults.filter(fault => fault.starts_in_s === 0 && fault.targets.includes(id));
  const elements = new Map(network.elements.map((element, i) =>
    [element.id, { ...element, ...state.elements[i], ...state.elements[i].floor, faults: faultsOn(element.id), found: matches(element.id, element.name, element.carrier) }]));
  const groups = network.trunk_groups.map((group, i) => ({
    ...group, ...state.trunk_groups[i], faults: faultsOn(group.id), found: matches(group.id) || elements.get(group.from).found || !!elements.get(group.to)?.found,
  }));
  const ends = Map.groupBy(groups.filter(group => group.to).flatMap(group => [[group.from, group], [group.to, group]]), ([id]) => id);
  for (const [id, own] of ends) elements.get(id).isolated = own.every(([, group]) => group.out_of_service >= group.trunks);
  return { elements, groups, selected: elements.get(selectedId) ?? groups.find(group => group.id === selectedId) };
}

export function groupStatus({ busy, trunks, out_of_service: out, maintenance }) {
  if (trunks === 0) return ['idle', 'No trunks'];
  if (out >= trunks) return ['bad', 'Out of service'];
  if (maintenance) return ['idle', 'Not in the hunt'];
  if (busy + out >= trunks) return ['warn', 'All busy'];
  return out > 0 ? ['warn', `${out} out of service`] : ['good', 'In service'];
}

export function elementStatus(element) {
  if (element.health !== 'up') return { down: ['bad', 'Down'], hung: ['bad', 'Hung'], impaired: ['warn', 'Impaired'], unknown: ['warn', 'Not known'] }[element.health];
  if (element.role === 'ali') return element.active ? ['good', 'Active'] : ['idle', 'Standby'];
  if (element.isolated) return ['bad', 'Cut off'];
  if (element.positions === 0) return ['idle', 'Closed'];
  if (element.queued > 0) return ['warn', `${element.queued} waiting`];
  return element.behind > 0 ? ['warn', `${element.behind} behind`] : ['good', 'Up'];
}
